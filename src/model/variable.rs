//! A variable of a built-in template, with its value at one plan.

pub struct ModelVariable {
    pub name: String,
    /// `None` for a binary.
    pub bounds: Option<(f64, f64)>,
    pub value: f64,
    /// Whether the template's objective has a term for it. The others are listed there with 0.
    pub costed: bool,
}

impl ModelVariable {
    pub fn binary(name: String, value: bool) -> Self {
        Self {
            name,
            bounds: None,
            value: f64::from(value),
            costed: false,
        }
    }

    pub fn continuous(name: impl Into<String>, lower: f64, upper: f64, value: f64) -> Self {
        Self {
            name: name.into(),
            bounds: Some((lower, upper)),
            value,
            costed: false,
        }
    }

    pub fn costed(self, costed: bool) -> Self {
        Self { costed, ..self }
    }
}
