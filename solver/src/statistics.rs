//! The counters of a run, each declared once.

macro_rules! counters {
    ($($field:ident = $name:literal,)+) => {
        /// Counters of the work done since the solver was made.
        #[derive(Clone, Debug, Default)]
        pub struct Statistics {
            $(pub(crate) $field: u64,)+
        }

        impl Statistics {
            /// Each counter's name and value.
            pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> {
                [$(($name, self.$field)),+].into_iter()
            }
        }
    };
}

counters! {
    conflicts = "conflicts",
    decisions = "decisions",
    ticks = "ticks",
}
