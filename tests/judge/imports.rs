//! Programs of several files, and libraries that the user has installed.

use crate::support::test_dir::{TestDir, has};

#[test]
fn java_finds_the_classes_of_its_packages() {
    if !has("javac") {
        return;
    }
    let dir = TestDir::sum();
    dir.write(
        "src/edu/math/one.java",
        "package edu.math; public class one { public static int get() { return 1; } }",
    )
    .write(
        "src/edu/app/Two.java",
        "package edu.app; class Two { int main(int n) { return 2 * n; } }",
    )
    .write("src/edu/app/Draft.java", "not Java");
    let main = "package edu.app; import edu.math.*;
        public class App { public static void main(String[] a) { System.out.println(one.get() + new Two().main(1)); } }";
    dir.submit("src/edu/app/App.java", main).gets("AC");
    dir.sneak("src/edu/math/one.java", "return 1", "return 2");
    dir.judge(&["run", ".", "src/edu/app/App.java"]).gets("WA");
}

#[test]
fn python_imports_in_every_usual_way() {
    if !has("python3") {
        return;
    }
    let dir = TestDir::sum();
    dir.write("three.py", "N = 3").write("../kit/far.py", "N = 3").write("near/by.py", "N = 3");
    dir.write("pack/__init__.py", "")
        .write("pack/base.py", "N = 3")
        .write("pack/deep/leaf.py", "from ..base import N");
    for source in [
        "import os,three as m",
        "from pack.deep import leaf as m",
        "import importlib\nm = importlib.import_module('thr' + 'ee')",
        "import sys, pathlib\nsys.path.insert(0, str(pathlib.Path(__file__).parent.parent / 'kit'))\nimport far as m",
        "import sys\nsys.path.append(sys.path[0] + '/near')\nimport by as m",
    ] {
        dir.submit("sol.py", format!("{source}\nprint(m.N)")).gets("AC");
    }
    dir.write("heapq.py", "N = 3").submit("sol.py", "from heapq import N\nprint(N)").gets("AC");
}

#[test]
fn pythonpath_serves_trusted_code_and_never_opens_the_reference() {
    if !has("python3") {
        return;
    }
    let dir = TestDir::sum();
    let path = format!("{}:{}", dir.outside("kit").display(), dir.root.display());
    let dir = dir.with_env("PYTHONPATH", path);
    dir.write("../kit/far.py", "N = 3").write("reference.py", "print(3)");
    dir.submit("sol.py", "import far\nprint(far.N)").gets("AC");
    dir.judge(&["run", "sol.py", "--untrusted"]).gets("RE").says("PYTHONPATH");
    dir.submit("sol.py", "__import__('refe' + 'rence')").gets("RE");
}

#[test]
fn a_python_package_is_found_once_it_is_installed() {
    if !has("python3") {
        return;
    }
    let dir = TestDir::sum();
    let base = dir.outside("user");
    let dir = dir.with_env("PYTHONUSERBASE", base);
    let ask = "import site\nif site.ENABLE_USER_SITE: print(site.getusersitepackages())";
    let folder =
        String::from_utf8(dir.command("python3", &["-c", ask]).output().unwrap().stdout).unwrap();
    if folder.is_empty() && !crate::support::test_dir::skip("this Python has no user packages") {
        return;
    }
    dir.submit("sol.py", "import late\nprint(late.N)").gets("RE");
    dir.write(&format!("{}/late.py", folder.trim()), "N = 3").judge(&["run", "sol.py"]).gets("AC");
}

#[test]
fn javascript_finds_its_packages_and_neighbours() {
    if !has("node") {
        return;
    }
    let dir = TestDir::sum();
    dir.write("node_modules/@kit/two/index.js", "module.exports = 2 * require('one');")
        .write("node_modules/one/index.js", "module.exports = 1;")
        .write("rest.js", "module.exports = 1;");
    let source =
        "console.log(require('@kit/two') + require(require('path').join(__dirname, 'rest.js')));";
    dir.submit("sol.js", source).gets("AC");
    dir.sneak("node_modules/one/index.js", "1", "2").judge(&["run", "sol.js"]).gets("WA");
}
