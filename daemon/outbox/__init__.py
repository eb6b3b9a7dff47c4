"""In: a Plan. Out: once it is verified, schedule.json with its warnings, the CSV files and the lists to print."""
