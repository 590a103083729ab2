//! What someone meets who has not read the manual.

use crate::harness::{Sandbox, finish, signal};
use std::io::{BufRead, BufReader};

#[test]
fn sizes_and_times_are_taken_as_people_write_them() {
    let sandbox = Sandbox::new();
    for sizes in ["2x2x3:11", "2x2x3 11", "2×2×3:11"] {
        assert_eq!(sandbox.expect("found", &format!("solve {sizes} --timeout 5m"))["rank"], 11);
    }
    sandbox.expect("proved", "prove 2x2x2:6 -o p --timeout 2h");
    sandbox.expect("proved", "rank 2×2×2 --timeout 100s");
    assert_eq!(sandbox.expect("unknown", "solve 3x3x3:22 --timeout 10ms")["reason"], "the time limit was reached");
}

#[test]
fn a_near_miss_names_the_right_command() {
    let sandbox = Sandbox::new();
    sandbox.refuses("solve 3 3 3", "fmm-sat rank 3 3 3");
    sandbox.refuses("verify .", "fmm-sat check .");
    let remark = sandbox.run("solve 2 2 2 7 -o strassen.c").stderr;
    assert!(remark.contains("holds JSON") && remark.contains("emit"), "{remark}");
}

#[test]
fn no_message_speaks_rust() {
    let sandbox = Sandbox::new();
    for (command, content) in [
        ("solve 2 2 2 7 --preset f", r#"{"k1": "six"}"#),
        ("solve 2 2 2 7 --preset f", r#"{"k1": -1.5}"#),
        ("solve 2 2 2 7 --seed x", ""),
        ("solve 2 2 2 7 --threads 99999999999999999999", ""),
        ("verify f", r#"{"shape": [2, "x", 2]}"#),
        ("verify f", r#"{"shape": [1, 1, 1], "shared_sums": 3}"#),
        ("campaign plan f -o c", r#"{"cases": [{"shape": 2}], "timeout": "long"}"#),
        ("campaign plan f -o c", r#"{"cases": ["1x1x1:1"], "solvers": [3]}"#),
        ("campaign plan f -o c", r#"{"cases": ["1x1x1:1"], "lemmas": 3}"#),
    ] {
        sandbox.write("f", content);
        let output = sandbox.run(command);
        output.is_refusal("error: ");
        let jargon =
            ["usize", "u32", "u64", "f64", "struct", "invalid type", "invalid digit", "target type", "sequence"];
        assert!(!jargon.iter().any(|word| output.stderr.contains(word)), "{}", output.stderr);
    }
}

#[test]
fn help_and_reports_fit_80_columns() {
    let sandbox = Sandbox::new();
    let commands = "solve encode decode verify check prove rank convert lift optimize emit campaign";
    let helps = commands.split(' ').chain(["", "campaign plan", "campaign run", "campaign report", "campaign slurm"]);
    let runs = [
        "solve 6 6 6 161 -o s.json",
        "solve 4 4 4 48 --timeout 0.3",
        "solve 2 2 2 7 --ring mod2 -o two.json",
        "solve 2 2 2 6",
        "verify s.json two.json --ring integer",
        "verify two.json",
        "optimize two.json",
        "lift two.json",
        "prove 2 2 3 10 -o p",
        "check p",
        "rank 2 2 2",
        "campaign plan table2 -o c --seeds 1 --timeout 0.1",
        "campaign run c",
        "campaign report c",
    ];
    for command in helps.map(|command| format!("{command} --help")).chain(runs.map(String::from)) {
        let output = sandbox.run(&command);
        let long = output.stdout.lines().chain(output.stderr.lines()).find(|line| line.chars().count() > 80);
        assert_eq!((long, output.code == Some(2)), (None, false), "{command}");
    }
}

#[test]
fn an_open_question_says_so_while_it_runs_and_then_why_it_ended() {
    let sandbox = Sandbox::new();
    for (command, known) in
        [("solve 4 4 4 48", ["49", "35"]), ("prove 3 3 3 22 -o p", ["23"; 2]), ("rank 5 5 5", ["93", "53"])]
    {
        let mut child = sandbox.spawn(&format!("{command} --json"));
        let mut warning = String::new();
        let mut stderr = BufReader::new(child.stderr.take().unwrap());
        while !warning.contains("Ctrl-C") {
            assert!(stderr.read_line(&mut warning).unwrap() > 0);
        }
        assert!(known.iter().all(|figure| warning.contains(figure)), "{warning}");
        signal(&child, "INT");
        assert!(finish(child).with_status("unknown")["reason"].as_str().unwrap().contains("interrupted"));
    }
}

#[test]
fn a_rank_that_is_attained_gets_the_true_reason_and_still_a_bound() {
    let unknown = Sandbox::new().expect("unknown", "prove 4 4 4 47 -o p --timeout 1 --engine sat");
    assert!(unknown["reason"].as_str().unwrap().contains("is known") && unknown["lower_bound"].as_u64() > Some(28));
}

#[test]
fn emit_takes_saved_sums_as_they_are_and_can_leave_sums_alone() {
    let sandbox = Sandbox::new();
    sandbox.copy_result("3x3x3-23-ternary.json", "s.json");
    let bare = format!("{} additions", sandbox.expect("valid", "verify s.json")["additions"]);
    assert!(sandbox.run("emit s.json --to c --no-optimize").succeeded().contains(&bare));
    assert!(!sandbox.run("emit s.json --to c").succeeded().contains(&bare));
    // A needless sum shows that nothing is optimised again.
    let additions = sandbox.expect("done", "optimize s.json -o o.json")["additions"].as_u64().unwrap();
    let needless = serde_json::json!([{"index": 0, "value": 1}, {"index": 1, "value": 1}]);
    sandbox.edit_json("o.json", |saved| saved["shared_sums"]["u"]["sums"].as_array_mut().unwrap().push(needless));
    assert!(sandbox.run("emit o.json --to rust").succeeded().contains(&format!("{} additions", additions + 1)));
}
