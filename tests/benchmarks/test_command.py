"""The benchmark command runs, and gives PyJobShop the same problem."""

import re

import pytest
from support.shared import shared

from benchmarks import coupled, mk13, plants, rival
from benchmarks.__main__ import main
from benchmarks.bench import markdown, renew
from benchmarks.factory import factory
from benchmarks.public import BRANDIMARTE
from benchmarks.public_files import steps_of
from benchmarks.trial import problem_of


@pytest.mark.slow
def test_a_folder_of_fjs_files_gives_a_table(tmp_path, capsys):
    (tmp_path / "tiny.fjs").write_text("2 2\n2 1 1 5 2 1 3 2 4\n1 1 2 7\n")
    main(["--fjs", str(tmp_path), "--seconds", "0.1", "--alone"])
    assert "| tiny | 3 | – | 8 | – |" in capsys.readouterr().out


def test_a_table_is_renewed_row_by_row(tmp_path):
    def table(summary, *rows):
        return markdown("Times", ("case", "s"), rows, summary)

    (page := tmp_path / "page.md").write_text(f"Before.\n\n{table('Old.', 'a1', 'b1')}\nAfter.\n", encoding="utf-8")
    renew(page, table("New.", "b2", "c2"))
    assert page.read_text(encoding="utf-8") == f"Before.\n\n{table('New.', 'a1', 'b2', 'c2')}\nAfter.\n"


def test_an_unknown_suite_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["tailard"])
    assert "choose from optima" in capsys.readouterr().err


def test_pyjobshop_gets_only_shops_that_it_can_model(tmp_path):
    def can_model(case):
        return rival.can_model(problem_of(case.write(tmp_path)))

    assert all(map(can_model, (plants.workshop(), plants.tardiness(5, 1), plants.flow_shop([(1, 2), (3, 4)]))))
    assert not any(
        map(can_model, (plants.weighted(), plants.common_due_date(5, 1), factory(5, 1), coupled.peak(3, 2, 1)))
    )


def test_pyjobshop_finds_the_optimum_of_a_flow_shop(tmp_path):
    pytest.importorskip("pyjobshop")
    assert rival.costs(plants.flow_shop([(3, 1), (1, 4), (2, 2)]).write(tmp_path), 60, 1, [1]) == pytest.approx([8])


def test_pyjobshop_lets_one_setter_set_up_one_machine_at_a_time(tmp_path):
    pytest.importorskip("pyjobshop")
    case = plants.job_shop([[{"a": 2}], [{"b": 2}]], resources={"setters": {"count": 1}})
    for step in steps_of(case):
        step |= {"setup": 1, "setup_needs": {"setters": 1}}
    assert rival.costs(case.write(tmp_path), 60, 1, [1]) == pytest.approx([4])


@pytest.mark.slow
def test_a_papers_comparison_has_its_baselines_and_auto(capsys):
    main(["methods", "--only", "ga-vns", "--quick", "--seeds", "1"])
    assert (
        "| case | seconds | ga-vns | GA alone | VNS alone | no shake | cheaper heat | auto |" in capsys.readouterr().out
    )


def test_the_plan_that_is_kept_for_mk13_is_valid_and_beats_the_published_one():
    assert mk13.makespan(next(shared("data/fjsp").glob("mk13*"))) < BRANDIMARTE["mk13"]


@pytest.mark.slow
def test_the_odds_are_held_against_what_the_simulated_floor_did(capsys, kernels):
    main(["odds", "toolroom", "--orders", "6", "--seeds", "2"])
    assert re.search(r"\| all \| \d+% (\(\d+% to \d+%\) )?of 6 \|", capsys.readouterr().out)
