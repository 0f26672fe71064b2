//! What is asked of each family, and the options that complete a request.

use clap::Args;
use lincirc_compiler::Request;
use lincirc_formats::Result;

use super::build::KeyChoice;
use crate::arguments::{DepthOption, GeneratorOptions, count, positive_count};

/// The arguments that are a family's own.
pub trait Shape: Args {
    fn request(&self) -> Request;
}

#[derive(Args)]
pub struct RequestOptions {
    #[command(flatten)]
    pub generator: GeneratorOptions,
    /// input: a universal circuit with a key port. seeded: a public key from the seed. @FILE: this secret key
    #[arg(long, value_name = "SOURCE", default_value = "input")]
    key: String,
    #[command(flatten)]
    depth: DepthOption,
}

impl RequestOptions {
    pub fn key(&self) -> Result<KeyChoice<'_>> {
        KeyChoice::parse(&self.key)
    }

    pub fn request(&self, shape: &impl Shape) -> Result<Request> {
        let request = self.generator.apply(self.depth.apply(shape.request()))?;
        Ok(if self.key()? == KeyChoice::Seeded {
            request.for_seeded_key()
        } else {
            request
        })
    }
}

#[derive(Args)]
struct Widths {
    /// The length of x
    #[arg(long, value_name = "K", value_parser = count)]
    inputs: usize,
    /// The length of y
    #[arg(long, value_name = "R", value_parser = count)]
    outputs: usize,
}

#[derive(Args)]
pub struct Hash {
    #[command(flatten)]
    widths: Widths,
    /// Any T distinct inputs give uniform, independent outputs
    #[arg(short, long = "independence", value_name = "T")]
    t: usize,
    /// Allow more than the optimal degree in x, and from edition 3 on any multiplicative depth, for fewer multiplications
    #[arg(long)]
    any_degree: bool,
}

impl Shape for Hash {
    fn request(&self) -> Request {
        let request = Request::hash(self.widths.inputs, self.widths.outputs, self.t);
        match self.any_degree {
            true => request.any_degree(),
            false => request,
        }
    }
}

#[derive(Args)]
pub struct Luof {
    #[command(flatten)]
    widths: Widths,
    /// Up to T linearly independent inputs give uniform, independent outputs
    #[arg(short, long = "independence", value_name = "T", default_value_t = 1)]
    t: usize,
}

impl Shape for Luof {
    fn request(&self) -> Request {
        Request::luof(self.widths.inputs, self.widths.outputs, self.t)
    }
}

#[derive(Args)]
pub struct Code {
    /// The length of a codeword
    #[arg(long, value_name = "N", value_parser = count)]
    length: usize,
    /// The length of a message
    #[arg(long, value_name = "K", value_parser = count)]
    dimension: usize,
    /// Build it on a T-LUOF, which proves lists of T or of q^(T-1) words
    #[arg(short, long = "independence", value_name = "T", default_value_t = 1)]
    t: usize,
    /// Lists of at most L words: the least T that reaches their best radius
    #[arg(long, value_name = "L", conflicts_with = "t", value_parser = positive_count)]
    list_size: Option<usize>,
    /// The shortest lists at this radius, in symbols. With --list-size, the least T that reaches both
    #[arg(long, value_name = "RHO", conflicts_with = "t", value_parser = count)]
    radius: Option<usize>,
}

impl Shape for Code {
    fn request(&self) -> Request {
        let mut request = Request::code(self.length, self.dimension, self.t);
        if let Some(size) = self.list_size {
            request = request.list_size(size as u64);
        }
        if let Some(radius) = self.radius {
            request = request.radius(radius);
        }
        request
    }
}

#[derive(Args)]
pub struct BaseCode {
    /// The length of a message
    #[arg(long, value_name = "K", value_parser = count)]
    dimension: usize,
    /// The least share of nonzero blocks in a nonzero word, below 1
    #[arg(long, value_name = "D")]
    distance: f64,
    /// Symbols in a block [default: the fewest that keep half of the best possible rate]
    #[arg(long, value_name = "SIZE", value_parser = count)]
    block: Option<usize>,
}

impl Shape for BaseCode {
    fn request(&self) -> Request {
        Request::base_code(self.dimension, self.distance, self.block)
    }
}
