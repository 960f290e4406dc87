//! The pages, in headless Chromium.

use serde_json::{Value, json};

use crate::ci::{NAMES, hand_in_hostile_names};
use crate::support::course::{RIGHT, course, wrong_if};
use crate::support::test_dir::{TestDir, has};

/// Loads a page in light or dark, and gives what the body of a function returns there.
fn in_browser(dir: &TestDir, page: &str, is_dark: bool, body: &str) -> Value {
    let probe = format!(
        "<script id=probe>const all = (query) => [...document.querySelectorAll(query)], errors = [];
        const shown = (query) => all(query).filter((element) => element.checkVisibility());
        addEventListener('error', (event) => errors.push(event.message));
        const found = (() => {{ {body} }})();
        document.body.textContent = 'FOUND' + [...new TextEncoder().encode(JSON.stringify({{ found, errors }}))] + 'FOUND';
        </script>"
    );
    dir.write("../probed.html", dir.read(page) + &probe);
    let profile = format!("--user-data-dir={}", dir.outside("profile").display());
    let scheme = format!("--blink-settings=preferredColorScheme={}", u8::from(!is_dark));
    let url = format!("file://{}", dir.outside("probed.html").display());
    // Chromium refuses to start its own sandbox as root. It is kept off the network.
    let as_root: &[&str] =
        if rustix::process::geteuid().is_root() { &["--no-sandbox"] } else { &[] };
    let flags = [
        "--headless",
        "--disable-gpu",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--disable-background-networking",
        "--window-size=1280,900",
        "--dump-dom",
    ];
    let output = dir
        .command("chromium", &[&flags[..], as_root, &[&profile, &scheme, &url]].concat())
        .output()
        .unwrap();
    let dom = String::from_utf8_lossy(&output.stdout);
    let numbers = dom
        .split("FOUND")
        .nth(1)
        .unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    let bytes = Vec::from_iter(
        numbers.split(',').map(|byte| byte.parse::<u8>().expect("the probe failed")),
    );
    let mut answer: Value = serde_json::from_slice(&bytes).unwrap();
    assert_eq!(answer["errors"], json!([]));
    answer["found"].take()
}

#[test]
fn the_teachers_page_sorts_filters_and_opens_a_failure() {
    if !has("python3") || !has("chromium") {
        return;
    }
    let dir = course();
    for number in 0..300 {
        let source = ["0", "a == 1", "a != 2"].map(wrong_if);
        dir.hand_in(&format!("s{number}.py"), &source[number % 3]);
    }
    dir.grade(&[]).exits(0);
    let found = in_browser(&dir, "../out/report.html", false, "
        const texts = (query) => shown(query).map((element) => element.innerText);
        const top = () => texts('tbody tr:first-child :is(th, .score)').join(' ');
        const tops = [top()], rows = [shown('tbody tr').length], score = all('thead button')[2];
        for (const _ of [1, 2]) { score.click(); tops.push(top()); }
        all('input')[0].value = 's299';
        all('input')[0].dispatchEvent(new Event('input', { bubbles: true }));
        rows.push(shown('tbody tr').length);
        const closed = shown('article').length;
        shown('td.t a').at(-1).click();
        dispatchEvent(new Event('hashchange'));
        return { tops, rows, closed, diff: texts(':target .diff span'), link: shown('article h3 a')[0].getAttribute('href'),
            columns: texts('.columns span').join(), hardest: texts('.hardest span'), fits: document.documentElement.scrollWidth <= innerWidth };");
    let expected = json!({
        "tops": ["s0 100/100", "s2 20/100", "s0 100/100"], "rows": [300, 1], "closed": 0,
        "diff": ["1 - 7654003", "1 + 7654004"], "link": "feedback/s299.html", "columns": ",,100,,,,,,100,,100",
        "hardest": ["tests/small/1", "200 of 300", "tests/large/3", "100 of 300"], "fits": true,
    });
    assert_eq!(found, expected);
}

#[test]
fn hostile_text_makes_no_element_and_pages_follow_the_colour_scheme() {
    if !has("python3") || !has("chromium") {
        return;
    }
    let dir = course();
    hand_in_hostile_names(&dir);
    dir.grade(&[]).exits(0);
    dir.write("<b>.py", crate::ci::SHOUTS).write("good.py", RIGHT);
    dir.plain(&["run", "--html", "../run.html"]).exits(1);
    let pages = [
        ("../out/report.html", false, NAMES.len(), "<img src=x onerror=alert(1)>\"'"),
        (
            "../out/feedback/_script_document.title=1;_!--.html",
            true,
            1,
            "<script>document.title=1;<!--",
        ),
        ("../run.html", true, 2, "<b>.py"),
    ];
    for (page, is_dark, rows, name) in pages {
        let found = in_browser(&dir, page, is_dark, "
            return { foreign: all('body script:not(#probe), img, [src], link, [onerror], tbody b').length, rows: all('tbody tr').length,
                red: parseInt(getComputedStyle(document.body).backgroundColor.slice(4)), bars: all('.usage').length, text: all('main')[0].textContent };");
        assert_eq!([&found["foreign"], &found["rows"]], [0, rows], "{page}");
        assert_eq!(found["red"].as_u64().unwrap() < 128, is_dark);
        assert!(found["bars"].as_u64().unwrap() >= 2);
        let text = found["text"].as_str().unwrap();
        assert!(
            text.contains(name)
                && text.contains("##[error]z </pre><script>document.title=1</script> ]]>"),
            "{text}"
        );
    }
}
