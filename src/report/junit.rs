//! JUnit XML: a suite per solution, and a case per test. Hidden tests show their verdict alone.

use anyhow::Result;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::{github, wording};
use crate::base::text;
use crate::base::verdict::Verdict;
use crate::results::{Fault, ResultRow, ResultTable, Status, TestRecord};

pub fn to_bytes(table: &ResultTable) -> Result<Vec<u8>> {
    let mut report = Report::new("judge");
    report.add_test_suites(table.rows.iter().map(|row| suite(&row.for_students())));
    let faults = Vec::from_iter(table.faults.iter().filter(|fault| !fault.is_warning));
    report.add_test_suites(faults.chunk_by(|a, b| a.problem == b.problem).map(fault_suite));
    Ok(github::markup_without_commands(report.to_string()?).into_bytes())
}

fn suite(row: &ResultRow) -> TestSuite {
    let (problem, record) = (text::escape(&row.problem), &row.record);
    let mut suite = TestSuite::new(format!("{problem}: {}", wording::author(row)));
    suite.add_property(("score", &*wording::points(record.score)));
    suite.add_property(("max_score", &*wording::points(record.max_score)));
    if record.is_cut_short {
        suite.add_property(("cut_short", "true"));
    }
    let mut cases = Vec::from_iter(record.tests.iter().map(|test| case(row, test)));
    // A compile error or an unexpected pass belongs to no test, so it gets its own JUnit case.
    if record.main_failure.is_none() && record.verdict != Verdict::Accepted
        || !row.as_expected && record.verdict == Verdict::Accepted
    {
        let status = status(row, record.verdict, &wording::headline(row), &record.message);
        cases.insert(0, TestCase::new("(solution)", status));
    }
    // Jenkins takes the text after the last dot as the class name, so replace the author's dots.
    let class = format!("{problem}.{}", wording::author(row).replace('.', "_"));
    for mut case in cases {
        case.set_classname(&class);
        if !row.solution.is_empty() {
            case.extra.insert("file".into(), text::escape(&row.solution).into());
        }
        suite.add_test_case(case);
    }
    suite.set_time(record.tests.iter().filter_map(|test| test.usage).map(|usage| usage.cpu).sum());
    suite
}

fn case(row: &ResultRow, test: &TestRecord) -> TestCase {
    let status = match test.verdict {
        Verdict::Accepted => TestCaseStatus::success(),
        Verdict::Skipped => TestCaseStatus::skipped(),
        verdict => {
            let first = test.message.lines().next().unwrap_or(wording::meaning(verdict));
            status(row, verdict, &format!("{verdict}: {first}"), &wording::failure(test))
        }
    };
    let mut case = TestCase::new(text::escape(&test.name), status);
    case.time = test.usage.map(|usage| usage.cpu);
    case
}

/// The JUnit status of a failure. A failure that was expected counts as a success.
fn status(row: &ResultRow, verdict: Verdict, message: &str, body: &str) -> TestCaseStatus {
    let mut status = TestCaseStatus::non_success(match verdict {
        _ if row.as_expected => return TestCaseStatus::success(),
        Verdict::JudgeError if row.status == Status::Error => NonSuccessKind::Error,
        _ => NonSuccessKind::Failure,
    });
    status.set_type(verdict.code()).set_message(message).set_description(body);
    status
}

fn fault_suite(faults: &[&Fault]) -> TestSuite {
    let problem = faults.first().map(|fault| text::escape(&fault.problem)).unwrap_or_default();
    let mut suite = TestSuite::new(&problem);
    for (index, fault) in faults.iter().enumerate() {
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status.set_message(fault.message.lines().next().unwrap_or_default());
        status.set_description(&fault.message);
        let mut case = TestCase::new(format!("fault {}", index + 1), status);
        case.set_classname(format!("{problem}.(problem)"));
        suite.add_test_case(case);
    }
    suite
}
