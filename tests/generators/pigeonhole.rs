//! One pigeon too many, in clauses. Resolution needs exponentially many steps to refute it, so a
//! large one keeps the solver busy for as long as a test of limits needs.

use super::apply;

/// The declarations and assertions, with no check.
pub fn assertions(holes: usize) -> String {
    let mut text = String::new();
    for pigeon in 0..=holes {
        let places: Vec<_> = (0..holes).map(|hole| format!("p{pigeon}_{hole}")).collect();
        text.extend(places.iter().map(|place| format!("(declare-const {place} Bool)\n")));
        text += &format!("(assert {})\n", apply("or", &places));
        for (hole, place) in places.iter().enumerate() {
            let apart = |other| format!("(assert (or (not {place}) (not p{other}_{hole})))\n");
            text.extend((0..pigeon).map(apart));
        }
    }
    text
}
