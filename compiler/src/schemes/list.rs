//! Turns the two lists of the parent module into the enums that plans store, and their dispatch.

macro_rules! constructions {
    ($($name:ident($parameters:ty): $method:ident,)*) => {
        /// A construction with its parameters. docs/proofs has a section for each.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(tag = "construction", rename_all = "kebab-case")]
        pub(crate) enum Scheme { $($name($parameters),)* }

        impl Scheme {
            pub(crate) fn method(&self) -> Method {
                match self { $(Self::$name(_) => Method::$method,)* }
            }
        }

        impl std::ops::Deref for Scheme {
            type Target = dyn Construction;

            fn deref(&self) -> &Self::Target {
                match self { $(Self::$name(parameters) => parameters,)* }
            }
        }
    };
}

macro_rules! arguments {
    ($($name:ident($proof:ty): $($scheme:ident)|+,)*) => {
        /// The free parameters of a bound. Its methods are those of [`Proof`].
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(tag = "argument", rename_all = "kebab-case")]
        pub(crate) enum Argument { $($name($proof),)* }

        impl Argument {
            pub(crate) fn distances(&self) -> Vec<usize> {
                match self { $(Self::$name(proof) => proof.distances(),)* }
            }

            fn check(&self, scheme: &Scheme, task: &Task) -> Checked {
                match (self, scheme) {
                    $($((Self::$name(proof), Scheme::$scheme(of)) => proof.check(of, task),)+)*
                    _ => require(false, "its bound is that of another construction"),
                }
            }

            fn failure(&self, scheme: &Scheme, task: &Task, spectra: &mut dyn Spectra) -> f64 {
                match (self, scheme) {
                    $($((Self::$name(proof), Scheme::$scheme(of)) => proof.failure(of, task, spectra),)+)*
                    _ => f64::INFINITY,
                }
            }

            fn choose(scheme: &Scheme, goal: Goal<'_>, spectra: &mut dyn Spectra) -> Option<(Self, f64)> {
                match scheme {
                    $($(Scheme::$scheme(of) => {
                        let (proof, failure) = <$proof>::choose(of, goal, spectra)?;
                        Some((Self::$name(proof), failure))
                    })+)*
                    _ => None,
                }
            }
        }
    };
}

pub(super) use {arguments, constructions};
