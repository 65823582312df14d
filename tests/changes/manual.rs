//! The commands of docs/changes.md, and what it says that they print.

use crate::common::project;
use crate::desk::Desk;

#[test]
fn the_commands_of_the_manual_run_and_print_what_it_shows() {
    let desk = Desk::small("", "", "");
    for folder in ["docs", "instances"] {
        std::os::unix::fs::symlink(project(folder), desk.path(folder)).unwrap();
    }
    let page = desk.read("docs/changes.md").replace("\\\n", "");
    let words = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    let (mut printed, mut shown) = (String::new(), 0);
    for (language, block) in page
        .split("```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap())
    {
        if language == "text" {
            assert!(
                words(&printed).contains(&words(block)),
                "{block}\nis not in\n{printed}"
            );
            shown += 1;
            continue;
        }
        printed.clear();
        for line in block.lines() {
            let (command, comment) = line.split_once('#').unwrap_or((line, ""));
            let ran = desk.run(command.strip_prefix("shuntcrew ").unwrap());
            let ran = ran.code(i32::from(comment.contains("exits with 1")));
            printed += &String::from_utf8_lossy(&ran.get_output().stdout);
        }
    }
    assert!(shown >= 3);
}
