"""The `retakt` command: its arguments and its exit codes. Imports are late, so that `--help` answers at once."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from .commands import console
from .site import Site

app = typer.Typer(
    help="Retakt replans a factory: drop orders and breakdowns in a folder, and get a verified, price-aware plan.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


def _length(seconds: float | None) -> float | None:
    if seconds is not None and not 0 <= seconds < float("inf"):
        raise typer.BadParameter("give a number of seconds, such as 10.")
    return seconds


def _chance(share: float | None) -> float | None:
    if share is not None and not 0.5 <= share <= 0.99:
        raise typer.BadParameter("give a share from 0.5 to 0.99, such as 0.9 for nine times in ten.")
    return share


Folder = Annotated[Path, typer.Argument(metavar="SITE", help="The site's folder.", show_default=False)]
Now = Annotated[str | None, typer.Option(metavar="TIME", help="Take this to be the time, such as 2027-01-04T06:00.")]
Seconds = Annotated[float | None, typer.Option(metavar="S", callback=_length, help="Search time of one replan.")]
Seed = Annotated[int, typer.Option(min=0, max=2**31 - 1, metavar="N", help="Seed of the search.")]
Threads = Annotated[int | None, typer.Option(min=1, max=256, metavar="N", help="Search threads. [default: all cores]")]
Port = Annotated[int, typer.Option(min=1, max=65535, metavar="N", help="The dashboard's port.")]
Host = Annotated[str, typer.Option(metavar="ADDRESS", help="The dashboard's address; any other needs RETAKT_PASSWORD.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]
NoDashboard = Annotated[bool, typer.Option("--no-dashboard", help="Run the daemon alone.")]
PORT, HOST = 8501, "127.0.0.1"


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"retakt {version('retakt')}")
        raise typer.Exit


@app.callback()
def common(
    verbose: Annotated[bool, typer.Option("--verbose", help="Log every plan, and the details of failures.")] = False,
    log: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the log there.")] = None,
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    console.set_up(verbose, log)


@app.command()
def demo(
    example: Annotated[str, typer.Argument(metavar="[EXAMPLE]", help="An example plant.")] = "forge",
    port: Port = PORT,
    host: Host = HOST,
) -> None:
    """Show Retakt at work on a simulated shop floor."""
    from .commands.init import known_example
    from .demo import run_demo

    run_demo(known_example(example), port, host)


@app.command()
def init(
    site: Folder,
    files: Annotated[list[Path] | None, typer.Argument(metavar="[FILE]...", help="With --from.")] = None,
    from_files: Annotated[
        bool, typer.Option("--from", help="Draft the plant from routings, operation lists, logs and orders.")
    ] = False,
    timezone: Annotated[
        str | None, typer.Option(metavar="ZONE", help="With --from. [default: this computer's]")
    ] = None,
    example: Annotated[str | None, typer.Option(metavar="NAME", help="The example plant to start from.")] = None,
    excel: Annotated[bool, typer.Option("--excel", help="Write plant.xlsx instead of plant.toml.")] = False,
) -> None:
    """Make a site: an example with sample orders (forge, unless named), or a draft from your own files."""
    from .commands.init import draft_site, make_site

    if from_files != bool(files) or (example if files else timezone):
        raise typer.BadParameter("write SITE --from FILE... [--timezone ZONE], or SITE [--example NAME].")
    if files:
        draft_site(Site(site), files, timezone, excel)
    else:
        make_site(Site(site), example or "forge", excel)


@app.command()
def convert(
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help="A plant's .toml or .xlsx file.")],
    target: Annotated[Path, typer.Argument(metavar="TARGET", help="The .xlsx or .toml file to write.")],
) -> None:
    """Turn plant.toml into plant.xlsx, or back."""
    from .commands.convert import convert_plant

    convert_plant(source, target)


@app.command()
def run(
    site: Folder,
    once: Annotated[bool, typer.Option("--once", help="Take in the inbox, replan, publish and exit.")] = False,
    no_dashboard: NoDashboard = False,
    port: Port = PORT,
    host: Host = HOST,
    now: Now = None,
    seconds: Seconds = None,
    iterations: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Instead of seconds; a seed then always gives the same plan.")
    ] = None,
    seed: Seed = 1,
    threads: Threads = None,
    solver: Annotated[str | None, typer.Option(metavar="NAME", help="Instead of planning.solver.")] = None,
    cold: Annotated[bool, typer.Option("--cold", help="Do not start the search from the stored plan.")] = False,
) -> None:
    """Watch the inbox and keep the plan up to date. On a folder with no plant, the dashboard guides you to one.

    With --once, exits with 0, or 1 if a file or a row was not taken (the rest is still planned), or 2 if nothing
    could run or the outbox could not be written.
    """
    from ..solvers.engine.cache import begin_preparing

    begin_preparing()  # first, so that a new machine compiles while the rest is imported
    from .commands import run as command
    from .planning.options import Options

    options = Options(solver, seconds, iterations, seed, threads, cold)
    if once:
        raise typer.Exit(command.once(Site(site), options, now))
    command.for_good(Site(site), options, now, None if no_dashboard else (host, port))


@app.command()
def check(
    site: Folder,
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE]...", help="[default: those in the inbox]")
    ] = None,
    now: Now = None,
) -> None:
    """Validate the plant, the database and files, changing nothing.

    Exits with 0, or 1 if a file would be refused or the solver does not fit, or 2 if the site cannot be used.
    """
    from .commands.check import check_site

    raise typer.Exit(0 if check_site(Site(site), files, now) else 1)


@app.command()
def status(site: Folder, as_json: Json = False) -> None:
    """Show whether the daemon is alive, and how the plan stands."""
    from .commands.status import print_status

    print_status(Site(site), as_json)


@app.command()
def reschedule(site: Folder) -> None:
    """Ask the running daemon for a replan."""
    from .commands.status import ask_for_replan

    ask_for_replan(Site(site))


@app.command()
def quote(
    site: Folder,
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="Any inbox file, instead of options.")] = None,
    product: Annotated[str | None, typer.Option(metavar="NAME", help="A new order for this product.")] = None,
    quantity: Annotated[float | None, typer.Option(metavar="N", help="Its quantity.")] = None,
    due: Annotated[str | None, typer.Option(metavar="TIME", help="When the customer wants it.")] = None,
    order: Annotated[str | None, typer.Option(metavar="ID", help="Its id.")] = None,
    down: Annotated[str | None, typer.Option(metavar="MACHINE", help="A breakdown of this machine.")] = None,
    maintenance: Annotated[str | None, typer.Option(metavar="MACHINE", help="Maintenance on this machine.")] = None,
    since: Annotated[str | None, typer.Option("--from", metavar="TIME", help="When it stops. [default: now]")] = None,
    until: Annotated[str | None, typer.Option(metavar="TIME", help="When it runs again.")] = None,
    confidence: Annotated[
        float | None, typer.Option(metavar="P", callback=_chance, help="Also give the date kept so often, such as 0.9.")
    ] = None,
    commit: Annotated[bool, typer.Option("--commit", help="Then drop it in the inbox.")] = False,
    seconds: Seconds = None,
    now: Now = None,
    as_json: Json = False,
) -> None:
    """Try a new order or a stoppage, changing nothing.

    Tells when it can be delivered, what it costs, and who gets later.
    """
    from .commands import quote as command

    new_order = {"order": order, "product": product, "quantity": quantity, "due": due}
    stoppages = {"down": down, "maintenance": maintenance}
    question = command.question(file, new_order, stoppages, {"from": since, "until": until}, commit)
    raise typer.Exit(0 if command.answer(Site(site), question, seconds, now, as_json, commit, confidence) else 1)


@app.command()
def whatif(
    site: Folder,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Inbox files, and at most one other plant.")],
    apply: Annotated[bool, typer.Option("--apply", help="Then make these changes.")] = False,
    seconds: Seconds = None,
    now: Now = None,
    as_json: Json = False,
) -> None:
    """Plan several changes beside the live plan, and compare the two.

    Exits with 0, or 1 if a file would be refused.
    """
    from .commands.whatif import answer

    raise typer.Exit(0 if answer(Site(site), files, seconds, now, as_json, apply) else 1)


@app.command()
def compare(
    site: Folder,
    solver: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this solver; may be repeated. [default: all]")
    ] = None,
    seconds: Seconds = None,
    seed: Seed = 1,
    threads: Threads = None,
    now: Now = None,
    as_json: Json = False,
) -> None:
    """Run each solver that fits on the open orders, changing nothing."""
    from .commands.compare import print_comparison
    from .planning.options import Options

    print_comparison(Site(site), solver, Options(seconds=seconds, seed=seed, threads=threads), now, as_json)


@app.command()
def undo(
    site: Folder,
    file: Annotated[str | None, typer.Argument(metavar="[FILE]", help="The name under which it came.")] = None,
    to: Annotated[int | None, typer.Option(min=1, metavar="VERSION", help="A settled plan, instead of a file.")] = None,
) -> None:
    """Take back a file, or go back to an earlier plan.

    What other files reported stays when one is taken back. Going back to a plan also brings its clock back.
    """
    from .commands.undo import undo

    undo(Site(site), file, to)


@app.command()
def history(
    site: Folder,
    days: Annotated[int | None, typer.Option(min=1, metavar="N", help="Only the last days. [default: all]")] = None,
    routes: Annotated[Path | None, typer.Option(metavar="FILE", help="Write corrected times as a routes file.")] = None,
    actuals: Annotated[Path | None, typer.Option(metavar="FILE", help="Write every reported step, as CSV.")] = None,
    weeks: Annotated[
        int | None, typer.Option(min=1, max=520, metavar="N", help="Instead, a line for each of the last weeks.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show delivery on time, adherence to the plan, and how long steps really take."""
    from .commands.history import print_history, print_weeks

    if weeks and (days or routes or actuals):
        raise typer.BadParameter("--weeks goes with none of --days, --routes and --actuals.")
    if weeks:
        print_weeks(Site(site), weeks, as_json)
    else:
        print_history(Site(site), days, as_json, routes, actuals)


@app.command()
def backup(site: Folder, file: Annotated[Path, typer.Argument(metavar="FILE", help="The copy to write.")]) -> None:
    """Copy the site's database, also while the daemon runs."""
    from .commands.status import must_exist
    from .store.backups import back_up

    must_exist(Site(site))
    if kept := back_up(Site(site), file):
        print(f"{file} was a backup of another site, which is now {kept}.")
    print(
        f"Saved {file}. Should the database be lost, stop Retakt and run: retakt restore {Site(site).as_typed} {file}"
    )


@app.command()
def restore(
    site: Folder,
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="[default: the last good backup]")] = None,
) -> None:
    """Rebuild the database from a backup, the files archived since, and the last outbox.

    Exits with 0, or 1 if something could not be brought back.
    """
    from .commands.restore import restore_site

    raise typer.Exit(0 if restore_site(Site(site), file) else 1)


@app.command()
def doctor(site: Folder, port: Port = PORT, host: Host = HOST) -> None:
    """Check the database, the folders, the disk, the clock, the time zone data and the port.

    Exits with 0, or 1 if it finds a problem.
    """
    from .commands.doctor import examine

    raise typer.Exit(0 if examine(Site(site), host, port) else 1)


service = typer.Typer(help="Keep a site running.", no_args_is_help=True, rich_markup_mode=None)
app.add_typer(service, name="service")


@service.command()
def install(
    site: Folder,
    no_dashboard: NoDashboard = False,
    port: Port = PORT,
    host: Host = HOST,
    into: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Write it there, not where it belongs.")] = None,
) -> None:
    """Write the systemd unit, launchd agent or Windows task, and print the command that starts it."""
    from .commands.service import install

    install(Site(site), ["--no-dashboard"] if no_dashboard else ["--host", host, "--port", str(port)], into)


def main() -> None:
    try:
        app(prog_name="retakt")
    except Exception as error:
        console.explain(error)
        sys.exit(2)
