"""The rules by which work on one machine depends on others: crews, tools, loads, transfer lots and the meter.

A traced operation goes in. Out come its stretches of work, booked as pieces that later operations must fit around.
"""
