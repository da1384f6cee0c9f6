import pytest

from invroute_dashboard.web.bundle import bundle


def write(folder, **modules):
    for name, source in modules.items():
        (folder / f"{name}.js").write_text(source + "\n")
    return folder / "main.js"


def test_a_module_that_two_others_import_comes_once_and_first(tmp_path):
    uses_a = 'import { a } from "./a.js";\n'
    main = uses_a + 'import {\n  b,\n} from "./b.js";\nexport function run() {}'
    script = bundle(write(tmp_path, a="export const a = 1;", b=uses_a + "export const b = a;", main=main))
    assert script.count("const a = 1") == 1 and script.index("const a = 1") < script.index("const b = a")
    assert script.endswith("const { run } = module2;")


@pytest.mark.parametrize("source", ["export default 1;", 'import a from "./a.js";', 'import { a } from "./main.js";'])
def test_other_forms_and_cycles_are_refused(source, tmp_path):
    with pytest.raises(ValueError, match=r"main\.js"):
        bundle(write(tmp_path, main=source))
