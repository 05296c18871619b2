from symnoise.laser.examples import example_names
from symnoise.laser.reader import load
from tests.support import run, run_json


def test_the_list_sums_up_every_example():
    listed = run_json("examples")["examples"]
    assert [each["name"] for each in listed] == example_names()
    table = run("examples").stdout
    for each in listed:
        assert each["summary"].endswith(".")
        assert each["summary"] in table


def test_an_example_is_written_out_with_its_comments(tmp_path):
    path = tmp_path / "mine.toml"
    assert run("examples", "vcsel", "-o", path).exit_code == 0
    assert load(path).document == load("vcsel").document
    assert path.read_text() == run("examples", "vcsel").stdout
    assert path.read_text() == run_json("examples", "vcsel")["text"]
    assert path.read_text().count("#") > 5


def test_an_existing_file_is_kept(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text("my work")
    result = run("examples", "vcsel", "-o", path)
    assert (result.exit_code, path.read_text()) == (2, "my work")
    assert "exists already" in result.stderr


def test_a_wrong_or_missing_name_is_explained(tmp_path):
    assert "Did you mean vcsel?" in run("examples", "vscel").stderr
    assert "name the example" in run("examples", "-o", tmp_path / "mine.toml").stderr
