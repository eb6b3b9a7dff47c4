"""The command line, run in this process."""

from typer.testing import CliRunner

from retakt.daemon.cli import app


def command(*arguments, exits=0):
    """What it printed."""
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == exits, result.output
    return result.output
