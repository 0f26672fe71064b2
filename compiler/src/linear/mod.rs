//! Linear maps without gates: encoders that run on arrays, the filling of erasures, and matrices.
//!
//! ```
//! use lincirc_compiler::{BuildOptions, KeySource, Request, linear::{FieldEncoder, Operation}};
//! use lincirc_formats::Vector;
//!
//! let field = "babybear".parse()?;
//! let plan = Request::code(64, 32, 1).field(&field).plan()?;
//! let encoder = FieldEncoder::new(&plan, &BuildOptions::default().key(KeySource::Seeded))?;
//! let message = Vector::new(&field, 0..32u64)?;
//! let mut word = encoder.run(Operation::Encode, &message)?;
//! assert_eq!(encoder.run(Operation::Syndrome, &word)?.weight(), 0);
//! word.set(5, 0.into());
//! assert_eq!(encoder.decode(&word, &[5])?, message);
//! # Ok::<(), lincirc_formats::Error>(())
//! ```

mod encoder;
mod erasures;
mod field_encoder;
mod fusion;
mod kernel;
mod matrix;
mod module;
mod program;
mod rows;

pub use encoder::{Encoder, Operation};
pub use erasures::decode;
pub use field_encoder::FieldEncoder;
pub use matrix::matrix_of;
pub use module::{Blocks, Module};
