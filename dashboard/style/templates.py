"""The daemon's wordings, as told.py knows them again. A new one belongs here, and then in the catalogues."""

from ...config.language import mark

CAUSES = (
    mark("Retakt started"),
    mark("reschedule asked for"),
    mark("{name} edited"),
    mark("the clock jumped"),
    mark("no report has come"),
    mark("and more"),
    mark("new order {name}"),
    mark("order {name} changed"),
    mark("order {name} cancelled"),
    mark("order {name} done"),
    mark("{n} new orders"),
    mark("{n} orders changed"),
    mark("{n} orders cancelled"),
    mark("{n} orders done"),
    mark("{n} machine reports"),
    mark("{n} progress reports"),
    mark("{n} new routes"),
    mark("{n} new links"),
    mark("{n} changes of shift"),
    mark("{n} changes to crews and tools"),
    mark("{n} requests from the planner"),
    mark("{name} down{tail}"),
    mark("{name} up{tail}"),
    mark("{name} in maintenance{tail}"),
    mark("{name} at {n}% speed{tail}"),
    mark("{name} is still down"),
    mark("{name} are still short"),
    mark("{name} open{tail}"),
    mark("{name} closed{tail}"),
    mark("{n} of {name} away{tail}"),
    mark("{n} of {name} back{tail}"),
    mark("{n} of {name} added{tail}"),
    mark("{name} started{tail}"),
    mark("{name} paused{tail}"),
    mark("{name} finished{tail}"),
    mark("{name} scrapped{tail}"),
    mark("{name} goes on{tail}"),
    mark("{name} {n} done{tail}"),
    mark("{name} {n} scrap{tail}"),
    mark("{rest}, {n} done{tail}"),
    mark("{rest}, {n} scrap{tail}"),
    mark("new route for {name}"),
    mark("{name} waits for {order}"),
    mark("new prices{tail}"),
    mark("at most {n} kW{tail}"),
    mark("new base load"),
    mark("new meter readings"),
    mark("{name} pinned{tail}"),
    mark("{name} released from its pin"),
    mark("{name} accepted by the planner"),
    mark("{name} rejected by the planner"),
    mark("{name} promised for {date}"),
    mark("a stop of {name}{tail} called off"),
    mark("all orders to be promised anew"),
    mark("{name} to be promised anew"),
    mark("{name} unlinked"),
    mark("{name} changed:{tail}"),
    mark("{name} made a rush order"),
    mark("{name} put first"),
    mark("{name} no longer urgent"),
    mark("{name} put on hold{tail}"),
    mark("{name} resumed"),
    mark("{name} taken back"),
    mark("back to plan {n}"),
    mark("a warning on {name}"),
    mark("{name} waits for confirm"),
    mark("{name} confirmed"),
    mark("order {order} no longer in {name}"),
    mark("{n} orders no longer in {name}"),
    mark("orders are still open"),
    mark(" since {time}{tail}"),
    mark(" from {time}{tail}"),
    mark(" until {time}"),
    mark(" on {name}{tail}"),
    mark(" at {time}"),
    mark(" quantity {n}{tail}"),
    mark(" due {date}"),
)

REASONS = (
    mark("waits {length} for {name}, which is overloaded"),
    mark("waits {length} for {name}, taken by {order} until {time}"),
    mark("takes {length} on {name}, which leaves no time for the {length2} that it queues"),
    mark("waits {length} for {name}, in use for other work"),
    mark("waits {length} for {name} to come on shift"),
    mark("waits {length} for {name}, with some away until {time}"),
    mark("waits {length} for {name}, down until {time}"),
    mark("waited {length} for {name}, down until {time}"),
    mark("waits {length} for {order}"),
    mark("waits {length} for {order}, which {rest}"),
    mark("waits {length} for {name}, behind work that {rest}"),
    mark("needs {length} to set {name} up"),
    mark("needs {length} of reheating before {name}"),
    mark("waits {length} although {name} is free"),
    mark("waits {length} because {name} must fit one shift"),
    mark("waits {length} because {name} is pinned to {time}"),
    mark("waits {length} because {name} is frozen at {time}"),
    mark("waits {length} for {order} to join its load in {name}"),
    mark("waits {length} so that {name} can follow at once"),
    mark("waits {length} to keep {name} where it was planned before"),
    mark("waits {length} for room under the power cap"),
    mark("has already waited {length} for {name}"),
    mark("waits {length} for cheaper power on {name}"),
    mark("{rest}, which saves more than being late costs"),
    mark("waits {length} so as not to raise the peak that is charged for"),
    mark("released {time}, too late for its {length} of work"),
    mark("released {time}, but already due {time2}"),
    mark("waits {length} for {name}, which the power cap keeps off until {time}"),
    mark("waits {length} so that {name} can follow within its max_wait"),
    mark("is not released until {time}"),
    mark("has {length} of work to do"),
    mark("needs {length} of work by {time}, but the shifts leave {length2} for it: {rest}"),
    mark("{name} is closed from {time}"),
    mark("{name} are off shift from {time}"),
    mark("was stopped for {length}"),
    mark("is rejected together with {order}, which it waits for"),
    mark("would cost more than the {money} it earns"),
    mark("cannot end by its deadline, {time}, even with the machines to itself"),
    mark("no place was found that ends by its deadline, {time}, and costs less than the {money} it earns"),
    mark("rejected by the planner"),
    mark("the planner has put it on hold, until the action resume"),
    mark("its product {name} has no route: waits for a route file"),
    mark("it has no product: waits for a route file"),
    mark("no step of its route takes any time"),
    mark("it waits for {order}, which is rejected"),
)

WARNINGS = (
    mark("{file}: {rest}"),
    mark("The fast search is still being prepared, which happens once and takes up to a minute. Better plans follow."),
    mark("There are {n} more warnings."),
    mark("Overdue, with no report of the end: {names}."),
    mark("Due to start for over a day, with no report: {names}. If it is done, report that."),
    mark("Waiting for a route: {names}."),
    mark("{name} is set aside: {rest}."),
    mark(
        "The plan runs past the known prices from {time}, where they are estimated from the known days. Drop a "
        "newer price file, or give tariff.price in plant.toml."
    ),
    mark("{name} would end most open orders, and still waits for the action confirm."),
    mark(
        "It leaves out {n} of the {n2} open orders, which would end them, so it is not taken yet. If that is "
        "right, send the action confirm. If not, drop the whole export."
    ),
    mark("The pin of {name} at {time} cannot be kept: {rest}. It starts at {time2}."),
    mark("The pin of {name} to {machine} cannot be kept: that machine no longer does this step."),
    mark("it waits for {order}, which is not over by then"),
    mark("too many {name} are away then"),
    mark("too few {name} are on shift then"),
    mark("{name} are in use for {order}"),
    mark("the power cap of {n} kW leaves no room for it"),
    mark("its step {name} could not follow in time"),
    mark("the search found no way to keep it"),
    mark(
        "The cap of {n} kW from {time} until {time2} is too low for work on {names}, which takes the site to {n2} kW "
        "or more. Such work waits until about its end."
    ),
    mark(
        "One piece of {names} has a size of {n} in the step {name}, but {machine} holds {n2}. It is planned as if it "
        "could be split among loads. Correct the size or the capacity."
    ),
    mark("that time has passed"),
    mark("{name} is down"),
    mark("{name} is closed then"),
    mark("the order is not released by then"),
    mark("it would not end within the shift"),
    mark("{name} is busy with {order}"),
    mark("its step {name} is not over by then"),
    mark(
        "Work that has started ({names}) needs {n} {name} from {time} to {time2}, but the count is then {n2}. Add "
        "some for that time, or report the work as paused."
    ),
    mark("The site draws {n} kW from {time}, above the cap of {n2} kW: {rest}."),
    mark("{rest}. It is also broken in {n} later interval"),
    mark("{rest}. It is also broken in {n} later intervals"),
    mark("the base load alone is above it"),
    mark("work that has started ({names}) is not paused for it"),
    mark("machines that idle, and pieces that are held warm, draw too much"),
    mark("{order} waits {length} longer for its step {name} than max_wait allows."),
    mark(
        "A long stop of {name} is lifted. To offer earlier dates to the orders that it held up, and plan them "
        "afresh, send the action requote."
    ),
    mark("{name} was not stopped at {time}, and its {state} from {time2} stays. The action call_off removes that."),
    mark("{names} is on hold, so its running step stops. Work that was not reported is done again."),
    mark(
        "{names} came again, but had finished, and stays so. To make it again, send it under a new id, or report "
        "its first step scrapped."
    ),
    mark("{names} came with other terms, but had finished by the plan. If it has not, report how far it has come."),
    mark(
        "{names} had finished by the plan, but is still listed as open, so its last step is planned again. If it "
        "is finished, report that, or close it in the export."
    ),
    mark("{names} had finished by the plan, but now has more pieces, which are planned."),
    mark(
        "{names} came without these terms, and has lost them: {names2}. A row replaces the whole order: to keep a "
        "term, send it again."
    ),
    mark(
        "{names} now has no more pieces than it has made, and so counts as finished. If that is wrong, correct its "
        "quantity."
    ),
    mark(
        "{names} was reported scrapped, so all its pieces are made again. If only some are lost, undo the file, and "
        "report the scrap with no state."
    ),
    mark("{names} was reported at work, but an order that it waits for is not finished, and stays in the plan."),
    mark("{names} has no such link to lift. Name the order that waits, not the awaited one."),
    mark(
        "{name} also has a stop from {time}, which stays. If this one corrects it, remove it with the action call_off."
    ),
    mark(
        "The absence from {name} at {time} replaces an earlier one with that start. If these are different people, "
        "send them in one file."
    ),
    mark("{names} is now due after its deadline, which still holds."),
    mark("{names} was rejected, but the floor works on it, so it is accepted."),
    mark(
        "{names} came with the quantity that the planner has changed, and keeps the planner's. Change it in the "
        "ERP too."
    ),
    mark(
        "{names} came with the due date that the planner has changed, and keeps the planner's. Change it in the "
        "ERP too."
    ),
    mark(
        "{machine} is not listed for the step {name}, so {names} is taken to need the mean of the listed times "
        "there. If it can do that step, add it to the route."
    ),
    mark(
        "The report on {name} means that {length} of work ({names}) took no time. If it was meant for another "
        "order, take it back with `retakt undo`."
    ),
    mark("the quantity of {name} goes from {n} to {n2}. Check the number and its unit."),
    mark("{name} was {n} days ago. Check the year."),
    mark("every price of {date} is 0, which draws work there. Leave unknown prices empty."),
    mark("{name} cannot do {step}"),
    mark("Choose from {names}."),
    mark("{name} has already started"),
    mark("To correct its start, send a progress report."),
    mark("{time} has not come yet: it is now {time2}"),
    mark("Report it once it has happened, or correct the time."),
    mark("{time} is more than {n} days ago"),
    mark("Check the year."),
    mark("{time} has passed"),
    mark("Give a later time, or none to hold it until resume."),
    mark("Took back {name} of {time}."),
    mark("{names} has finished short, as pieces were scrapped. To make up for them, send a new order."),
    mark(
        "Work that has started ({names}) needs {n} {name} from {time} to {time2}, but the count is then {n2}. Add"
        " some for that time, or report the step that took the missing one as scrapped."
    ),
    mark("Paused, as other work started on its machine: {names}. If it had finished, report that."),
    mark("{order} is out of the plan, so its one of {name} counts as free. If not, send that down."),
    mark("{name} has been down since {time}, with no end given. Send up, or the stop with an until."),
    mark("The parent {names} is not known, so nothing waits for its parts until it is sent."),
    mark("{names} waited for an order that is now cancelled, and is planned without it."),
    mark("{n} of {name} are away, but the plant has {n2}. Check the count."),
    mark("It ends {n} of the {n2} open orders. If it was not the whole export, drop that."),
    mark(
        "{names} is not finished, but no longer listed, and so no longer planned. If the list was filtered, drop "
        "the whole one."
    ),
    mark("{names} is no longer listed, and so taken as finished. If the list was filtered, drop the whole one."),
    mark("{names} has fewer pieces done than it had before. Report all the pieces so far, not just the latest."),
    mark(
        "{names} has far more pieces reported than were ordered, and counts as finished. If that is wrong, send "
        "it anew."
    ),
    mark(
        "{names} was reported finished with only some of its pieces, and the order goes on as if it had all. If "
        "the rest is lost, report that as scrap. If it is yet to be made, undo the file, and report the pieces "
        "with no state."
    ),
    mark(
        "The report on {name} ends {length} of work ({names}) that nobody reported. If it was meant for another "
        "order, take it back with `retakt undo`."
    ),
    mark("the reason follows with the settled plan"),
)

ODDS = (
    mark("Times vary by {n}%, as in {n2} reported steps."),
    mark("Too few steps have been reported, so times are taken to vary by {n}%."),
    mark("A machine stops for {length} every {n} days, as in {n2} breakdowns."),
    mark("By default, a machine is taken to stop for {length} every {n} days."),
    mark("New orders and replans are allowed for by how {n} earlier odds came out."),
    mark("New orders and replans are allowed for by default."),
)
SENTENCES = REASONS + WARNINGS + ODDS
