//! No command destroys what `-o` names.

use crate::harness::{Sandbox, assert_multiplies, finish, wait_until};

#[test]
fn a_best_so_far_goes_beside_a_better_scheme_of_another_ring() {
    let sandbox = Sandbox::new();
    let record = sandbox.copy_result("4x4x4-47-mod2.json", "r.json");
    let output = sandbox.run("solve 4 4 4 48 --from r.json -o r.json --timeout 0.3 --json");
    let beside = format!("r.4x4x4-{}-ternary.json", output.with_status("unknown")["best_rank"]);
    assert_eq!((sandbox.read("r.json"), sandbox.names_in(".")), (record, vec![beside.clone(), "r.json".into()]));
    assert!(output.stderr.contains(&beside));
    assert_multiplies(&sandbox.json(&beside));
}

#[test]
fn an_answer_takes_the_named_file_and_what_was_there_is_kept_once() {
    let sandbox = Sandbox::new();
    for command in ["solve 3 3 3 27", "solve 2 2 2 7", "solve 4 4 4 48 --timeout 0", "emit r.json --to c"] {
        let record = sandbox.copy_result("3x3x3-23-ternary.json", "r.json");
        assert!(sandbox.run(&format!("{command} -o r.json")).stderr.contains("r.3x3x3-23-ternary.json"), "{command}");
        assert_eq!(sandbox.names_in("."), ["r.3x3x3-23-ternary.json", "r.json"], "{command}");
        assert!(sandbox.read("r.3x3x3-23-ternary.json") == record && sandbox.read("r.json") != record);
    }
    for (notes, kept) in [("first", "notes.old.txt"), ("second", "notes.old-2.txt")] {
        sandbox.write("notes.txt", notes);
        sandbox.expect("found", "solve 1 1 1 1 -o notes.txt");
        sandbox.expect("found", "solve 1 1 1 1 -o notes.txt");
        assert_eq!(sandbox.read(kept), notes);
    }
    assert_eq!(sandbox.names_in(".").len(), 5);
}

#[test]
fn programs_triples_and_the_scheme_of_rank_are_kept_too() {
    let sandbox = Sandbox::new();
    let short = sandbox.copy_result("../programs/3x3x3-23.json", "short.json");
    sandbox.expect("found", "solve 2 2 2 7 -o s.json");
    sandbox.run("convert short.json --to sms -o x").succeeded();
    sandbox.run("convert s.json --to sms -o x").succeeded();
    assert_eq!(sandbox.expect("valid", "verify x.3x3x3-23-ternary_R.sms")["rank"], 23);
    sandbox.shell("mkdir r; cp short.json r/scheme.json").succeeded();
    sandbox.expect("proved", "rank 2 2 2 -o r");
    sandbox.expect("done", "optimize s.json -o short.json");
    assert_eq!(
        ["short.3x3x3-23-ternary-55add.json", "r/scheme.3x3x3-23-ternary-55add.json"].map(|name| sandbox.read(name)),
        [&*short; 2]
    );
}

#[test]
fn a_better_scheme_that_another_run_writes_meanwhile_stays() {
    let sandbox = Sandbox::new();
    let slow = sandbox.spawn("solve 5 5 5 92 -o r.json --timeout 2 --threads 1");
    wait_until(|| sandbox.path("r.json").exists());
    sandbox.copy_result("5x5x5-96-ternary.json", "best");
    sandbox.run("convert best --to json -o r.json").succeeded();
    finish(slow);
    assert!(sandbox.json("r.json")["rank"].as_u64() <= Some(96));
}

#[test]
fn a_read_only_file_is_refused_and_a_log_is_added_to() {
    let sandbox = Sandbox::new();
    sandbox.expect("found", "solve 2 2 2 7 -o s.json");
    sandbox.shell("mkdir r; echo mine > r/scheme.json; chmod a-w r/scheme.json").succeeded();
    for command in ["solve", "lift s.json", "optimize s.json", "emit s.json --to c", "convert s.json --to m"] {
        let command = command.replace("solve", "solve 2 2 2 7");
        sandbox.refuses(&format!("{command} -o r/scheme.json"), "read-only");
        for redirection in ["/dev/stdout >> log", "/dev/fd/3 3>> log", "/dev/stderr 2>> log"] {
            sandbox.shell(&format!("echo earlier > log; fmm {command} -o {redirection}")).succeeded();
            assert!(sandbox.read("log").starts_with("earlier\n") && sandbox.read("log").len() > 100);
        }
    }
    sandbox.refuses("rank 2 2 2 -o r", "read-only");
    assert_eq!((sandbox.read("r/scheme.json"), sandbox.names_in(".").len()), ("mine\n".into(), 3));
}

#[test]
fn a_dash_is_standard_output() {
    let sandbox = Sandbox::new();
    let chain =
        "fmm solve 2 2 2 7 --ring mod2 -o - | fmm lift - -o - | fmm optimize - -o - | fmm convert - --to json -o -";
    assert_multiplies(&serde_json::from_str(&sandbox.shell(chain).succeeded()).unwrap());
    assert_eq!(sandbox.run("solve 2 2 2 7 -o - --json").succeeded().lines().count(), 1);
    for command in ["prove 2 2 2 6 -o -", "rank 2 2 2 -o -", "campaign plan table1 -o -", "solve 2 2 2 6 --proof -"] {
        sandbox.refuses(command, "folder");
    }
    assert!(sandbox.names_in(".").is_empty());
}

#[test]
fn a_report_replaces_its_earlier_edition_but_no_scheme() {
    let sandbox = Sandbox::new();
    sandbox.expect("done", "campaign plan table1 --seeds 1 -o c");
    sandbox.expect("found", "solve 2 2 2 7 -o out");
    for task in 0..3 {
        sandbox.expect("done", &format!("campaign run c --task {task}"));
        sandbox.run("campaign report c --format csv -o out").succeeded();
    }
    assert_eq!(sandbox.names_in("."), ["c", "out", "out.2x2x2-7-ternary"]);
}
