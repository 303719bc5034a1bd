"""`kmetric check`, and the checker as a script of its own."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import pytest

from kmetric_ilp import InputError, check_certificate
from kmetric_ilp.certificate import check
from tests.kmetric_ilp.certificate.test_rules_of_proof import PATH


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) // 2],
        lambda text: "",
        lambda text: "[" * 200_000,
        lambda text: "[1, 2]",
        lambda text: text.replace('"k": 1', '"k": 1' + "0" * 100_000),
        lambda text: text.replace('"k": 1', '"k": 1, "k": 2'),
        lambda text: text.replace('"k": 1', '"k": true'),
        lambda text: text.replace('"5"', '"1e999999999"'),
        lambda text: text.replace('"5"', '"1/0"'),
        lambda text: text.replace("[1, 2]]", "[1, -1]]"),
        lambda text: text.replace('"format_version": 1', '"format_version": 99'),
        lambda text: text.replace('"edges"', '"sides"'),
    ],
)
def test_a_damaged_file_gets_one_message(damage, kmetric, saved):
    path = saved(damage(json.dumps(PATH | {"proof": {}})))
    status, out, err = kmetric(f"check {path}")
    assert (status, out, err.count("\n")) == (2, "", 1) and "not a certificate" in err


def test_the_checker_stands_alone(kmetric, saved):
    script = saved(source := kmetric("check --script")[1], "check.py")
    imports = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Import | ast.ImportFrom)]
    names = {(getattr(node, "module", None) or node.names[0].name).split(".")[0] for node in imports}
    assert names <= sys.stdlib_module_names
    assert kmetric("solve wheel:12 -k 3 --model nl --certificate proof.json")[0] == 0
    saved(Path("proof.json").read_text().replace('"lower_bound": "8"', '"lower_bound": "9"'), "forged.json")
    for name, status in (("proof.json", 0), ("forged.json", 1), ("check.py", 2), ("absent.json", 2)):
        done = subprocess.run([sys.executable, "-I", "-S", script, name], capture_output=True, text=True)
        assert done.returncode == kmetric(f"check {name}")[0] == status
        assert (done.stdout + done.stderr).count("\n") == (2 if status == 0 else 1)


def test_the_checker_says_all_that_it_has_accepted(kmetric, saved, capsys):
    saved("from,to,km\na,b,2\nb,c,3\nc,d,1\nd,\xe9,1\n", "g.csv"), saved("a,2\nb,1\nc,1\nd,3\n\xe9,1\n", "w.csv")
    question = "-k 2 --model nl --variant local --max-distance 7 --require b --forbid a,\xe9"
    assert kmetric(f"solve g.csv --edge-length km --weights w.csv {question} --certificate p.json")[0] == 0
    assert check.main(["p.json"]) == 0
    assert capsys.readouterr().out.splitlines()[1] == (
        "  about: 5 vertices, 4 edges; k = 2, model NL; local dimension; distances up to 7; vertex weights; "
        "edge lengths; 1 required ('b'); 2 forbidden ('a', '\\xe9')"
    )
    assert "2 forbidden ('a', '\xe9')" in kmetric("check p.json")[1]


@pytest.mark.parametrize("graph", ["path:5", "path:5 -k 5"])
def test_an_unknown_key_is_refused_wherever_it_stands(graph, kmetric, saved):
    kmetric(f"solve {graph} --certificate p.json")
    sound = json.loads(Path("p.json").read_text())
    for changed, status in ((sound | {"K": 2}, 2), (sound | {"proof": sound["proof"] | {"K": 2}}, 1)):
        done, out, err = kmetric(f"check {saved(json.dumps(changed))}")
        assert done == status and "the key 'K' is unknown" in out + err


def test_released_certificates_stay_accepted():
    shared = Path(__file__).parents[3] / "shared"
    if not shared.is_dir():
        pytest.skip("the reference folder ../shared is absent")
    for path in [shared / "released-d9166b2" / "counting.json", *(shared / "released-certificates").glob("*.json")]:
        assert check_certificate(path).accepted, path


def test_the_graph_is_compared_by_its_names(kmetric, saved):
    saved("a b\nb c\nc d\n", "g.txt"), saved("d c\nb c\nb a\n", "same.txt"), saved("a c\nb c\nb d\n", "other.txt")
    saved("a,2\nb,1\nc,1\nd,3\n", "w.csv"), saved("a,2\nb,1\nc,1\nd,4\n", "w2.csv")
    assert kmetric("solve g.txt --weights w.csv --certificate p.json")[0] == 0
    assert "vertex weights (not compared)" in kmetric("check p.json --graph same.txt")[1]
    status, out, _ = kmetric("check p.json --graph same.txt --weights w.csv")
    assert status == 0 and "not compared" not in out and "read as: " in out
    with pytest.raises(InputError, match="only together with a graph"):
        check_certificate("p.json", weight={"a": 2})
    for other in ("other.txt", "path:4", "path:5", "g.txt --weights w2.csv"):
        status, out, _ = kmetric(f"check p.json --graph {other}")
        assert status == 1 and "another graph" in out


def test_a_sweep_is_checked_against_its_table(kmetric, saved):
    saved("D~{\nDhc\n", "two.g6")
    assert (
        kmetric("sweep wheel:9 two.g6 -k 2..3 --model ap,nl --weights random --certificates --jobs 1 --out run")[0] == 0
    )
    assert kmetric("check run")[:2] == (0, "12 of 12 rows are accepted\n")
    Path("run/certificates/1.json").replace("run/certificates/0.json")
    table = Path("run/results.csv")
    table.write_text(table.read_text().replace("Dhc", "DhC"))
    status, out, _ = kmetric("check run")
    assert status == 1 and "6 of 12" in out and "differ in their question" in out and "another graph" in out
