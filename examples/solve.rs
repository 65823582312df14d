// Builds a small night in code, solves it, and prints the suggested plan.

use shuntcrew::{Error, ProblemBuilder, SolveOptions};

fn main() -> Result<(), Error> {
    let problem = ProblemBuilder::new("lounge", 90.0)
        .distance("lounge", "wash", 270.0)
        .distance("lounge", "shed", 450.0)
        .distance("wash", "shed", 360.0)
        .task("A", "wash", "shed", 0, 600)
        .task("B", "shed", "wash", 300, 900)
        .task("C", "shed", "wash", 1800, 2700)
        .build()?;
    let front = problem.solve(&SolveOptions::default())?;
    println!("{} drivers, {:?}", front.drivers, front.termination);
    if let Some(plan) = front.suggested() {
        println!("{} m of walking: {:?}", plan.walking, plan.duties);
    }
    Ok(())
}
