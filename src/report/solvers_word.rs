//! The claims that rest on a solver's word, named for people.

use crate::run::RunResult;
use crate::words::{count, listed};

/// Whether the proof of the plan at `position` rests on a solver's word.
pub fn is_proof_trusted(result: &RunResult, position: usize) -> bool {
    let field = format!("front[{position}].pareto_proved");
    result
        .on_solvers_word
        .iter()
        .any(|fields| fields.contains(&field))
}

/// From fields of `result.json`, such as `front[3].pareto_proved`. `None` if there are none.
pub fn claims_in_words<'a>(fields: impl Iterator<Item = &'a str>) -> Option<String> {
    let (mut phrases, mut best, mut bounded, mut subproblems) = (vec![], vec![], vec![], vec![]);
    for field in fields {
        let (list, rest) = field.split_once('[').unwrap_or((field, ""));
        let (index, name) = rest.split_once("].").unwrap_or_default();
        let number = index
            .parse::<usize>()
            .map_or(0, |index| index.saturating_add(1));
        match (list, name) {
            ("front", "pareto_proved") => best.push(number),
            ("front", _) => bounded.push(number),
            ("subproblems", _) => subproblems.push(number),
            ("anchors", _) if number == 1 => phrases.push("the first anchor".to_owned()),
            ("anchors", _) => phrases.push("the best-balanced anchor".to_owned()),
            ("minimum_drivers" | "drivers_bound", _) => {
                phrases.push("the fewest drivers".to_owned())
            }
            ("no_plan.leave_out_bound", _) => phrases.push("the fewest tasks left out".to_owned()),
            ("ending", _) => phrases.push("that no plan exists".to_owned()),
            ("proved", _) => phrases.push("that the front is complete".to_owned()),
            _ => phrases.push("the least walking".to_owned()),
        }
    }
    phrases.dedup();
    subproblems.dedup();
    bounded.retain(|number| !best.contains(number));
    let of_plans = |what: &str, numbers: &[usize]| {
        (!numbers.is_empty()).then(|| format!("the {what} of {}", listed("plan", numbers)))
    };
    phrases.extend(of_plans("proof", &best));
    phrases.extend(of_plans("bound", &bounded));
    phrases.extend((!subproblems.is_empty()).then(|| count(subproblems.len(), "subproblem")));
    (!phrases.is_empty()).then(|| phrases.join("; "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_claim_is_named_once() {
        let fields = "walking_bound_m least_walking_proved front[0].pareto_proved \
                      front[0].bound_min2 front[2].bound_min2 front[3].bound_min2 \
                      subproblems[4].status subproblems[4].bound_min2";
        assert_eq!(
            claims_in_words(fields.split(' ')).unwrap(),
            "the least walking; the proof of plan 1; the bound of plans 3 and 4; 1 subproblem"
        );
        assert_eq!(claims_in_words([].into_iter()), None);
    }
}
