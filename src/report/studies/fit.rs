//! The regression as in the paper's Table 5, and a prediction from it.

use anyhow::Result;
use minijinja::context;

use super::table::{PAGE, StudyTable, csv, optional};
use crate::report::chart::{Chart, Datum, Marker, Series, Stroke};
use crate::report::folder::{ReportFiles, text_file};
use crate::report::terminal::wrap;
use crate::report::{axis, markup};
use crate::run::files::pretty;
use crate::study::{Fit, Observation, Prediction};
use crate::words::{self, number};

pub fn files(fit: &Fit, source: &str) -> Result<ReportFiles> {
    let chart = chart(fit).svg()?;
    let page = markup::render(
        include_str!("../../../templates/study/fit.html"),
        context! {
            source, chart => &chart, count => fit.plans.len(), rules => rules_note(fit),
            r_squared => number(fit.regression.r_squared, 3),
            explained => explained(fit), validated => validated(fit),
            rmse => fit.cross_validation.as_ref().map(|errors| number(errors.rmse, 2)),
            significant => significant(fit),
            coefficients => coefficients(fit).html()?, plans => plans(fit).html()?,
        },
    )?;
    Ok(vec![
        coefficients_csv(fit, "coefficients.csv"),
        plans_csv(fit, "plans.csv"),
        ("fit.json".into(), pretty(fit)?),
        text_file(("fit.svg", chart)),
        text_file((PAGE, page)),
    ])
}

/// A row per plan. `spell` is given each figure, and the decimals that people need of it.
fn plan_rows(fit: &Fit, spell: fn(f64, usize) -> String) -> impl Iterator<Item = Vec<String>> {
    fit.plans.iter().map(move |plan| {
        let of = plan.characteristics;
        vec![
            plan.name.clone(),
            spell(of.nst as f64, 0),
            spell(of.awd_m, 1),
            spell(of.nic as f64, 0),
            plan.drivers.to_string(),
            spell(fit.fitted(plan), 2),
            optional(fit.left_out(plan).map(|drivers| spell(drivers, 2))),
        ]
    })
}

pub(super) fn plans_csv(fit: &Fit, name: &str) -> (String, Vec<u8>) {
    let rows = plan_rows(fit, |figure, _| figure.to_string());
    csv(name, "plan,nst,awd_m,nic,drivers,fitted,left_out", rows)
}

pub(super) fn coefficients_csv(fit: &Fit, name: &str) -> (String, Vec<u8>) {
    let rows = fit.regression.coefficients.iter().map(|term| {
        // Debug spells a tiny p-value with an exponent.
        let figures =
            [term.estimate, term.std_error, term.p_value].map(|figure| format!("{figure:?}"));
        [term.name.clone()].into_iter().chain(figures).collect()
    });
    csv(name, "parameter,coefficient,std_error,p_value", rows)
}

pub fn summary(fit: &Fit) -> String {
    let (plans, table) = (fit.plans.len(), coefficients(fit).text());
    let explained = format!("R² is {:.3}. {}", fit.regression.r_squared, explained(fit));
    let (explained, validated) = (wrap(&explained), wrap(&validated(fit)));
    let rules = rules_note(fit).map_or(String::new(), |note| wrap(&note));
    format!(
        "Fewest drivers of {plans} nights, by least squares:\n\n{table}\n{explained}{validated}{rules}"
    )
}

fn rules_note(fit: &Fit) -> Option<String> {
    let ruled = fit.plans.iter().filter(|plan| plan.ignores_rules).count();
    (ruled > 0).then(|| {
        format!("The driver counts leave out the labour rules of {}; under those rules, more drivers may be needed.", words::count(ruled, "night"))
    })
}

pub fn prediction(prediction: &Prediction) -> String {
    let (estimate, lower, upper) = (prediction.estimate, prediction.lower, prediction.upper);
    let of = prediction.characteristics;
    let rules = if prediction.ignores_rules {
        " if the labour rules were lifted"
    } else {
        ""
    };
    format!(
        "About {}{rules}: the estimate is {estimate:.2}, with a {} % prediction interval of {lower:.2} to {upper:.2}.\n\
         NST {}, AWD {:.1} m, NIC {}. `shuntcrew size` gives the exact count.\n",
        words::count(prediction.drivers, "driver"),
        words::short_number(100.0 * prediction.level, 4),
        of.nst,
        of.awd_m,
        of.nic
    )
}

pub(super) fn coefficients(fit: &Fit) -> StudyTable {
    let terms = &fit.regression.coefficients;
    // The paper's four decimals, or as many as show two figures of the smallest error.
    let smallest = terms.iter().map(|term| term.std_error).fold(1.0, f64::min);
    let digits = ((1.0 - smallest.log10().floor()) as usize).clamp(4, 12);
    let rows = terms.iter().map(|term| {
        let p_value = if term.p_value < 1e-4 {
            "<0.0001".into()
        } else {
            number(term.p_value, 4)
        };
        vec![
            term.name.clone(),
            number(term.estimate, digits),
            number(term.std_error, digits),
            p_value,
        ]
    });
    StudyTable::new(
        &["Parameter", "Coefficient", "Std. error", "p-value"],
        &[0],
        rows,
    )
}

fn explained(fit: &Fit) -> String {
    format!(
        "Adjusted R² is {:.3}, and the residual standard error is {:.2} drivers.",
        fit.regression.adjusted_r_squared, fit.regression.residual_std_error
    )
}

pub(super) fn validated(fit: &Fit) -> String {
    let Some(errors) = &fit.cross_validation else {
        return "The error cannot be cross-validated: without one of the nights, the others are collinear.".into();
    };
    format!(
        "Predicting each night from all others errs by {:.2} drivers (RMSE), against {:.2} for their \
         mean alone. Rounded, it is right for {} of {} nights.",
        errors.rmse,
        errors.baseline_rmse,
        errors.exact,
        fit.plans.len()
    )
}

fn significant(fit: &Fit) -> String {
    let terms = fit.regression.coefficients[1..]
        .iter()
        .filter(|term| term.p_value < 0.05);
    let names: Vec<_> = terms.map(|term| term.name.clone()).collect();
    match names.len() {
        0 => "No characteristic is significant alone".into(),
        1 => format!("{} is significant", names[0]),
        _ => format!("{} are significant", words::names(&names)),
    }
}

fn plans(fit: &Fit) -> StudyTable {
    let header = [
        "Night", "NST", "AWD (m)", "NIC", "Drivers", "Fitted", "Left out",
    ];
    StudyTable::new(&header, &[0], plan_rows(fit, number))
}

pub(super) fn chart(fit: &Fit) -> Chart {
    let point = |plan: &Observation| {
        let (fitted, drivers) = (fit.fitted(plan), words::count(plan.drivers, "driver"));
        let tip = format!("{}: {drivers}, fitted {fitted:.2}", plan.name);
        Datum::new(fitted, plan.drivers as f64, tip)
    };
    let ends = axis::range(fit.plans.iter().map(|plan| plan.drivers as f64));
    let diagonal = [ends.0, ends.1].map(|count| Datum::new(count, count, String::new()));
    Chart {
        title: "The fewest drivers of each night against the fitted count".into(),
        x_label: "Fitted drivers".into(),
        y_label: "Fewest drivers".into(),
        series: vec![
            Series::new("Perfect fit", 4, Marker::None, diagonal.into()).joined(Stroke::Dashed),
            Series::new(
                "Night",
                0,
                Marker::Dot,
                fit.plans.iter().map(point).collect(),
            ),
        ],
    }
}
