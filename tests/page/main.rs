//! `report.html` and the duty sheets in a real browser.

mod browser;
#[path = "../common/mod.rs"]
mod common;

use std::path::Path;

use browser::Browser;
use serde_json::{Value, json};
use tempfile::TempDir;

/// A solved instance and its page, open; none without Chromium.
fn open(instance: &str) -> Option<(Browser, Value, TempDir)> {
    common::has_program("chromium").then(|| {
        let scratch = TempDir::new().unwrap();
        let run = scratch.path().join("run");
        let result = common::solve(&common::project(instance), &run, &["--points", "21"]);
        let mut browser = Browser::start();
        browser.open(&run.join("report.html"));
        (browser, result, scratch)
    })
}

fn figure(text: &str) -> f64 {
    text.split(' ')
        .next()
        .unwrap()
        .replace(',', "")
        .parse()
        .unwrap()
}

/// Checks everything that the page shows of a plan against `result.json`.
fn assert_shows(browser: &mut Browser, result: &Value, position: usize) {
    let point = &result["front"][position];
    let title = browser.text("#plan-title");
    assert_eq!(
        title.split(" of ").next().unwrap(),
        format!("Plan {}", position + 1)
    );
    assert_eq!(figure(&browser.text("#walking")), point["walking_m"]);
    let imbalance = point["imbalance_min2"].as_f64().unwrap();
    assert!((figure(&browser.text("#imbalance")) - imbalance).abs() <= 0.051);

    let routes: Vec<Vec<String>> = serde_json::from_value(point["routes"].clone()).unwrap();
    for (driver, route) in (1..).zip(&routes) {
        assert_eq!(
            &browser.texts(&format!("#routes tr:nth-child({driver}) b")),
            route
        );
        let bars = browser.texts(&format!("#gantt > :nth-child({}) .drive", driver + 1));
        assert_eq!(bars.len(), route.len());
        for (bar, task) in bars.iter().zip(route) {
            assert!(bar.starts_with(&format!("Task {task}")), "{bar}");
        }
    }
    let loads = browser.texts("#workloads td:nth-child(4)");
    let mut loads: Vec<_> = loads.iter().map(|load| figure(load)).collect();
    loads.sort_by(f64::total_cmp);
    let gap = browser.text("#gap");
    let gap = figure(&gap) / if gap.ends_with(" s") { 60.0 } else { 1.0 };
    assert!((loads[loads.len() - 1] - loads[0] - gap).abs() < 0.16);

    let notices = browser.text("#notices");
    assert_eq!(
        notices.contains("Nobody works less"),
        point["nobody_works_less"]
    );
    assert!((loads[loads.len() - 1] - point["busiest_min"].as_f64().unwrap()).abs() < 0.051);

    let model = format!("#links a[href$='/{}.lp']", point["solve"].as_str().unwrap());
    assert_eq!(browser.texts(&model).len(), 1);
    let links =
        browser.evaluate("[...document.links].map(link => decodeURIComponent(link.pathname))");
    for link in links.as_array().unwrap() {
        assert!(Path::new(link.as_str().unwrap()).is_file(), "{link}");
    }
}

#[test]
fn choosing_a_point_by_mouse_or_keyboard_shows_its_plan() {
    let Some((mut browser, result, scratch)) = open("instances/night-13") else {
        return;
    };
    let last = result["front"].as_array().unwrap().len() - 1;
    assert!(last >= 2);
    let drawing = "document.getElementById('gantt').innerHTML";

    browser.click("#chart [data-key='0'] .shape");
    assert_shows(&mut browser, &result, 0);
    let first = browser.evaluate(drawing);
    browser.press("ArrowRight", 39);
    assert_shows(&mut browser, &result, 1);
    assert_ne!(browser.evaluate(drawing), first);
    browser.press("End", 35);
    assert_shows(&mut browser, &result, last);
    browser.click("#previous");
    assert_shows(&mut browser, &result, last - 1);
    browser.click("#plans tbody tr:first-child input");
    assert_eq!(browser.evaluate(drawing), first);
    browser.press("ArrowDown", 40);
    assert_shows(&mut browser, &result, 1);

    let shown = "document.querySelector('#chart .filtered').getBoundingClientRect().width > 0";
    assert_eq!(browser.evaluate(shown), false);
    browser.click("#filtered");
    assert_eq!(browser.evaluate(shown), true);

    let phone = json!({"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": false});
    browser.call("Emulation.setDeviceMetricsOverride", phone);
    assert!(
        browser
            .evaluate("document.documentElement.scrollWidth")
            .as_u64()
            <= Some(360)
    );
    assert_eq!(browser.complaints(), Vec::<Value>::new());
    browser.evaluate("console.error('the test can hear this')");
    assert_eq!(browser.complaints().len(), 1);

    // The page of a rebuilt report opens on its pick, and still reaches the run's files.
    let (run, picked) = (
        scratch.path().join("run"),
        scratch.path().join("for tonight/#1"),
    );
    let mut report = common::shuntcrew();
    report
        .arg("report")
        .arg(&run)
        .args(["--pick", "best balance", "--out"]);
    report.arg(&picked).assert().success();
    browser.open(&scratch.path().join("for%20tonight/%231/report.html"));
    assert_shows(&mut browser, &result, last);

    browser.call(
        "Emulation.setScriptExecutionDisabled",
        json!({"value": true}),
    );
    browser.open(&run.join("report.html"));
    assert!(browser.text("#answer").contains("the fewest possible"));
    assert_eq!(browser.texts("#plans tbody tr").len(), last + 1);
    assert_eq!(browser.texts("noscript svg rect > title").len(), 13);
}

#[test]
fn odd_names_stay_text_in_the_page_the_sheets_and_the_charts() {
    let Some((mut browser, result, scratch)) = open("tests/fixtures/report/odd-names") else {
        return;
    };
    browser.evaluate("choose(0)");
    assert_shows(&mut browser, &result, 0);
    assert_eq!(browser.text("h1"), "</title><script>alert(2)</script>");
    assert_eq!(browser.complaints(), Vec::<Value>::new());

    let run = scratch.path().join("run");
    let routes: Vec<Vec<String>> =
        serde_json::from_value(result["front"][0]["routes"].clone()).unwrap();
    let mut ids = routes.concat();
    ids.sort();
    browser.open(&run.join("sheets.html"));
    let mut printed = browser.texts("tbody th");
    printed.sort();
    assert_eq!(printed, ids);
    let pdf = browser.call("Page.printToPDF", json!({}))["data"].take();
    let pages = browser.evaluate(&format!(r"atob({pdf}).match(/\/Type \/Page\b/g).length"));
    assert_eq!(pages, result["drivers"]);

    for chart in ["front.svg", "gantt.svg"] {
        browser.open(&run.join("charts").join(chart));
        assert_eq!(browser.texts("parsererror, script"), [""; 0], "{chart}");
    }
    let tips = browser.texts("rect > title");
    for id in &ids {
        assert!(
            tips.iter()
                .any(|tip| tip.starts_with(&format!("Task {id}: "))),
            "{id}"
        );
    }
}

#[test]
fn a_long_duty_shows_its_length_and_its_sheet_fits_a_phone() {
    let Some((mut browser, _, scratch)) = open("tests/fixtures/faults/long-duty-unremarked") else {
        return;
    };
    for place in [
        "#longest",
        "#workloads td:nth-child(5)",
        "#gantt > :last-child .length",
    ] {
        assert_eq!(browser.text(place), "25 h 14 min");
    }
    assert!(browser.text("#notices").contains("max_duty: 10h"));

    let phone = json!({"width": 390, "height": 740, "deviceScaleFactor": 1, "mobile": false});
    browser.call("Emulation.setDeviceMetricsOverride", phone);
    browser.open(&scratch.path().join("run/sheets.html"));
    let edges = "[...document.querySelectorAll('td')].map(td => td.getBoundingClientRect().right)";
    let right = browser
        .evaluate(&format!("Math.max(...{edges})"))
        .as_f64()
        .unwrap();
    assert!((300.0..=390.0).contains(&right), "{right}");
}

#[test]
fn each_plan_shows_its_own_drivers_and_breaks() {
    let Some((mut browser, result, scratch)) = open("tests/fixtures/report/staffed") else {
        return;
    };
    for (position, point) in result["front"].as_array().unwrap().iter().enumerate() {
        browser.evaluate(&format!("choose({position})"));
        assert_shows(&mut browser, &result, position);
        for names in [
            "#gantt > :not(.times) > :first-child",
            "#duties td:first-child",
            "#routes th",
        ] {
            assert_eq!(json!(browser.texts(names)), point["names"]);
        }
        for (row, breaks) in (1..).zip(point["breaks"].as_array().unwrap()) {
            let breaks = breaks.as_array().unwrap();
            let listed = browser.texts(&format!("#duties tr:nth-child({row}) .breaks div"));
            let drawn = browser.texts(&format!("#gantt > :nth-child({}) .rest", row + 1));
            assert_eq!([listed.len(), drawn.len()], [breaks.len(); 2]);
            for (text, rest) in listed.iter().zip(breaks) {
                assert!(text.ends_with(&format!("after task {}", rest["after"].as_str().unwrap())));
            }
        }
        let walks = browser.texts("#routes .metres");
        assert_eq!(
            walks.iter().map(|walk| figure(walk)).sum::<f64>(),
            point["walking_m"]
        );
    }
    assert_eq!(browser.text("#idle"), "Not needed: Standby.");
    assert_eq!(browser.complaints(), Vec::<Value>::new());

    let phone = json!({"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": false});
    browser.call("Emulation.setDeviceMetricsOverride", phone);
    for page in ["run/report.html", "run/sheets.html"] {
        browser.open(&scratch.path().join(page));
        let width = browser.evaluate("document.documentElement.scrollWidth");
        assert!(width.as_u64() <= Some(360), "{page}: {width}");
    }
}

#[test]
fn the_page_prints_the_sheets_of_any_plan_as_report_writes_them() {
    for instance in [
        "tests/fixtures/report/staffed",
        "tests/fixtures/report/odd-names",
        "instances/night-13",
    ] {
        let Some((mut browser, result, scratch)) = open(instance) else {
            return;
        };
        let (run, plans) = (
            scratch.path().join("run"),
            result["front"].as_array().unwrap().len(),
        );
        let sheets = |browser: &mut Browser| {
            let parts = browser.texts(".sheet :is(h2, .name, p, th, td)");
            Vec::from_iter(parts.iter().map(|part| part.trim().to_owned()))
        };
        for number in [1, plans] {
            let out = scratch.path().join(format!("plan-{number}"));
            let mut report = common::shuntcrew();
            report
                .arg("report")
                .arg(&run)
                .args(["--plan", &number.to_string(), "--out"]);
            report.arg(&out).assert().success();
            browser.open(&out.join("sheets.html"));
            let written = sheets(&mut browser);

            browser.open(&run.join("report.html"));
            browser.evaluate(&format!("choose({})", number - 1));
            browser.click("#open-sheets");
            assert_eq!(sheets(&mut browser), written, "{instance}, plan {number}");
            let pdf = browser.call("Page.printToPDF", json!({}))["data"].take();
            let pages = browser.evaluate(&format!(r"atob({pdf}).match(/\/Type \/Page\b/g).length"));
            assert_eq!(pages, result["drivers"]);
            browser.click("#close-sheets");
            assert_shows(&mut browser, &result, number - 1);
            assert_eq!(browser.complaints(), Vec::<Value>::new());
        }
    }
}
