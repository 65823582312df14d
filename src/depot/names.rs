//! Between the driver types of a plan and the names of people.

use super::problem::Depot;
use super::route::Route;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Driver {
    /// A person, one of a shift as in `Night 2`, a name from the pins, or else a number.
    pub name: String,
    /// The name of the row of staff, if there is staff.
    pub row: Option<String>,
}

impl Depot {
    /// The driver of each route. People of one type are taken in order of name or number.
    pub fn drivers_of(&self, routes: &[Route]) -> Vec<Driver> {
        let (types, labour) = (self.driver_types(), self.labour());
        let is_taken = |name: &str| {
            labour.pins.iter().any(|(_, pinned)| pinned == name)
                || labour.staff.iter().any(|row| row.name == name)
        };
        let mut used = vec![0; types.len()];
        let driver = |route: &Route| {
            let (kind, nth) = (&types[route.kind], used[route.kind]);
            used[route.kind] += 1;
            let row = kind.rows.get(nth).unwrap_or(kind.staff());
            let numbered =
                (1..).map(|number| format!("{} {number}", row.name).trim_start().to_owned());
            let name = match &kind.person {
                Some(person) => person.clone(),
                None if row.count == Some(1) => row.name.clone(),
                None => numbered
                    .filter(|name| !is_taken(name))
                    .nth(nth)
                    .unwrap_or_default(),
            };
            Driver {
                name,
                row: (!labour.staff.is_empty()).then(|| row.name.clone()),
            }
        };
        routes.iter().map(driver).collect()
    }

    /// The type of the driver with this name; `None` if there is staff, and nobody on it has the name.
    pub fn driver_type_of(&self, name: &str) -> Option<usize> {
        let (labour, types) = (self.labour(), || self.driver_types().iter());
        let row = if labour.staff.is_empty() {
            ""
        } else {
            &labour.row_of(name)?.name
        };
        types()
            .position(|kind| kind.person.as_deref() == Some(name))
            .or_else(|| {
                types().position(|kind| {
                    kind.person.is_none() && kind.rows.iter().any(|own| own.name == row)
                })
            })
    }
}
