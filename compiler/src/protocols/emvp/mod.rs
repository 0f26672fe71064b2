//! Encrypted matrix-vector products.

mod mask;
mod rules;

use lincirc_formats::{
    ErrorKind, Field, KEY_PORT, Netlist, Port, Result,
    limits::{self, MAX_SECURITY, MAX_WIDTH},
    protocol::{Layout, Protocol, Reference, Role, Source, Step},
};
use lincirc_runtime::{Randomness, Seed};

use super::{Draft, circuit, massey::describe};
use crate::{
    BuildOptions, Edition, Graph, Method, Objective, Request, Signal,
    editions::assured_distance,
    ir::BYTES_PER_GATE,
    passes,
    request::{bad_parameter, check_count},
};
use rules::Shape;

/// The pseudorandom matrix `R` that hides the encoded matrix.
///
/// ```
/// use lincirc_compiler::protocols::{Emvp, Mask};
///
/// let mut request = Emvp::new(2, 32, &"goldilocks".parse()?);
/// assert!(matches!(request.mask, Mask::Seeded));
/// request.mask = Mask::Linear;
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mask {
    /// Expanded from a seed by ChaCha20. The client then pays `rows · n` for each query.
    #[default]
    Seeded,
    /// A secret circuit of linear size. It is less studied.
    Linear,
}

/// A request for encrypted matrix-vector products: the split-LSN protocol of Benhamouda et al. (CCS 2025).
///
/// Its security is a conjecture, against a passive server, and nothing here is audited.
///
/// ```
/// use lincirc_compiler::protocols::Emvp;
///
/// let request = Emvp::new(2, 32, &"goldilocks".parse()?);
/// let protocol = request.protocol(lincirc_runtime::Seed::from_os()?)?;
/// assert_eq!(protocol.manifest().outputs[0].width, 2);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Emvp {
    /// The rows of the matrix.
    pub rows: usize,
    /// The columns of the matrix, ℓ.
    pub columns: usize,
    /// The field, of at least 2^16 elements.
    pub field: Field,
    /// λ, for the rules and for the code. 128 by default.
    pub security: u32,
    /// The independence of the secret code's LUOF. 2 by default.
    pub t: usize,
    /// The redundancy κ, if it is not to be chosen.
    pub redundancy: Option<usize>,
    /// The block size b, if it is not to be chosen.
    pub block: Option<usize>,
    /// A chosen κ makes the encrypted matrix at least this many times as large as the plain one. 2 by default.
    pub overhead: f64,
    /// The kind of mask.
    pub mask: Mask,
    /// The method of the secret code.
    pub method: Method,
    /// What to make small.
    pub objective: Objective,
    /// The edition of the secret code, if it is not to be the first.
    pub edition: Option<Edition>,
}

impl Emvp {
    /// The default request for a matrix of this shape.
    pub fn new(rows: usize, columns: usize, field: &Field) -> Self {
        Self {
            rows,
            columns,
            field: field.clone(),
            security: 128,
            t: 2,
            redundancy: None,
            block: None,
            overhead: 2.0,
            mask: Mask::default(),
            method: Method::Auto,
            objective: Objective::Mults,
            edition: None,
        }
    }

    /// The protocol from `matrix`, by rows, and `vector` to `out`.
    ///
    /// `seed` must be secret, such as [`Seed::from_os`]. It shapes the netlists under `client/`, and is stored nowhere.
    ///
    /// # Errors
    /// If the field is too small, or the parameters break a rule.
    pub fn protocol(&self, seed: Seed) -> Result<Protocol> {
        let shape = self.shape()?;
        let request = Request {
            field: self.field.clone(),
            security: self.security,
            method: self.method,
            objective: self.objective,
            edition: self.edition,
            ..Request::code(shape.length(), self.columns, self.t)
        };
        request.check_buildable()?;
        let plan = request.plan()?;
        plan.check_fits_as_graphs(3)?;

        let mut draft = Draft::new(
            "emvp",
            &self.field,
            [Role::new("client", 1), Role::new("server", 1)],
        );
        let manifest = &mut draft.manifest;
        manifest.claim = "the client learns M·v; that a passive server learns nothing of M or v is a conjecture (split LSN), \
                          and the failure bound is only for the secret code"
            .into();
        manifest.log2_failure = plan.log2_failure();
        manifest.key_family = Some(plan.key_family(seed));
        manifest.parameters = describe(&plan);
        let figures = [
            ("rows", self.rows),
            ("columns", self.columns),
            ("redundancy", shape.redundancy),
            ("block", shape.block),
            ("blocks", shape.blocks()),
            ("t", self.t),
        ];
        manifest
            .parameters
            .extend(figures.map(|(name, value)| (name.into(), value.into())));
        manifest.parameters.insert(
            "mask".into(),
            format!("{:?}", self.mask).to_lowercase().into(),
        );
        manifest
            .parameters
            .insert("security_status".into(), "conjectural".into());
        manifest.inputs = vec![
            Port::new("matrix", self.rows * self.columns),
            Port::new("vector", self.columns),
        ];

        let mut steps = Steps {
            request: self,
            shape,
            draft,
            key_width: plan.key_width(),
        };
        let map = plan.map(&BuildOptions::default().seed(seed))?;
        let mask = self.mask_circuit(shape, seed)?;
        steps.keygen()?;
        let (mask_rows, layout) = steps.mask(mask.as_ref())?;
        steps.encrypt(&map, mask_rows.clone(), layout)?;
        steps.query(&passes::transpose_negated(&map, "x")?)?;
        steps.answer()?;
        steps.decode(mask.as_ref(), mask_rows)?;
        steps.draft.finish()
    }

    fn shape(&self) -> Result<Shape> {
        check_count("the number of rows", self.rows, MAX_WIDTH)?;
        check_count("the number of columns", self.columns, MAX_WIDTH)?;
        check_count(
            "the security",
            self.security as usize,
            MAX_SECURITY as usize,
        )?;
        [self.redundancy, self.block]
            .into_iter()
            .flatten()
            .try_for_each(|count| check_count("the redundancy or block size", count, MAX_WIDTH))?;
        limits::check(
            "matrix entries",
            self.rows as u64 * self.columns as u64,
            MAX_WIDTH,
        )?;
        if self.field.order() < (1 << 16).into() {
            return Err(ErrorKind::Unsupported.error(format!(
                    "{} has too few scalars to hide a query's blocks, so the scheme is unsafe over it",
                    self.field.name()
                ), "choose a field of at least 2^16 elements, such as goldilocks").concerning("field"));
        }
        if !(self.overhead > 1.0 && self.overhead <= 64.0) {
            return Err(bad_parameter(
                format!(
                    "the overhead {} is not above 1 and at most 64",
                    self.overhead
                ),
                "give a factor such as 2",
            ));
        }
        let distance = |shape: Shape| {
            assured_distance(&self.field, shape.columns, shape.redundancy, self.security)
        };
        let least = ((self.overhead - 1.0) * self.columns as f64).ceil() as usize;
        Shape::choose(
            self.columns,
            least,
            (self.redundancy, self.block),
            self.security,
            distance,
        )
    }

    fn mask_circuit(&self, shape: Shape, seed: Seed) -> Result<Option<Graph>> {
        if self.mask == Mask::Seeded {
            return Ok(None);
        }
        let weights = mask::weight_count(self.rows, shape.length()) as u64;
        limits::check("mask weights", weights, MAX_WIDTH)?;
        limits::check_memory("the mask", 12 * BYTES_PER_GATE * weights)?;
        Ok(Some(mask::apply_mask(
            &self.field,
            self.rows,
            shape.length(),
            self.objective,
            &mut Randomness::new(seed, "mask structure"),
        )))
    }
}

struct Steps<'a> {
    request: &'a Emvp,
    shape: Shape,
    draft: Draft,
    key_width: usize,
}

impl Steps<'_> {
    /// A step of the client's, whose netlist is marked as of this key's family and as secret.
    fn client_step(&mut self, name: &str, mut netlist: Netlist) -> Step {
        let about = netlist.metadata_mut();
        about.holds_secret = true;
        about.key_family = self.draft.manifest.key_family.clone();
        Step::new(
            name,
            "client",
            self.draft.store(&format!("client/{name}"), netlist),
        )
    }

    /// A step that only draws a value, for later steps to share.
    fn draw(&mut self, name: &str, port: &'static str, width: usize, source: Source) -> Result<()> {
        let step = self.client_step(
            name,
            circuit(&self.request.field, [(port, width)], |_, [value]| {
                [(port, value)]
            })?,
        );
        self.draft.step(step.feed(port, source));
        Ok(())
    }

    fn keygen(&mut self) -> Result<()> {
        self.draw("keygen", KEY_PORT, self.key_width, Source::Uniform)
    }

    /// Draws what `R` is made from, which is fresh for each matrix. Returns the source of its rows.
    fn mask(&mut self, circuit: Option<&Graph>) -> Result<(Source, Layout)> {
        let rows = self.request.rows;
        let n = self.shape.length();
        let Some(circuit) = circuit else {
            self.draw(
                "mask-key",
                "seed",
                256usize.div_ceil(self.request.field.bits() - 1),
                Source::Uniform,
            )?;
            return Ok((
                Source::ExpandedFrom(Reference::new("mask-key", "seed")),
                Layout::Split,
            ));
        };
        self.draw(
            "mask-key",
            "weights",
            mask::weight_count(rows, n),
            Source::Nonzero,
        )?;
        // One evaluation gives a row or a column of R. Taking the fewer keeps the total linear in its entries.
        let (lines, layout) = if rows <= n {
            (passes::transpose(circuit, "w")?, Layout::Split)
        } else {
            (circuit.clone(), Layout::Columns)
        };
        let step = self
            .client_step("mask", lines.to_netlist()?)
            .repeated(rows.min(n))
            .feed("w", Source::Unit);
        self.draft.step(step.feed_as(
            "weights",
            Source::from_step("mask-key", "weights"),
            Layout::Shared,
        ));
        Ok((Source::from_step("mask", "mask"), layout))
    }

    /// `E = [M | MA] + R`, row by row.
    fn encrypt(&mut self, map: &Graph, mask: Source, layout: Layout) -> Result<()> {
        let ports = [
            ("row", self.shape.columns),
            (KEY_PORT, self.key_width),
            ("mask", self.shape.length()),
        ];
        let netlist = circuit(&self.request.field, ports, |b, [row, key, mask]| {
            let parity = b.call(map, &[&row[..], &key].concat());
            [("encrypted", b.add_each(&[row, parity].concat(), &mask))]
        })?;
        let step = self
            .client_step("encrypt", netlist)
            .repeated(self.request.rows)
            .feed("row", Source::Input("matrix".into()));
        self.draft.step(
            step.feed_as(
                KEY_PORT,
                Source::from_step("keygen", KEY_PORT),
                Layout::Shared,
            )
            .feed_as("mask", mask, layout),
        );
        Ok(())
    }

    /// `w = (v − ρAᵀ, ρ)`, and the query is `w` with each block scaled.
    fn query(&mut self, negated_transpose: &Graph) -> Result<()> {
        let Shape {
            columns,
            redundancy,
            block,
        } = self.shape;
        let ports = [
            ("vector", columns),
            (KEY_PORT, self.key_width),
            ("random", redundancy),
            ("scalars", self.shape.blocks()),
        ];
        let netlist = circuit(&self.request.field, ports, |b, [v, key, rho, scalars]| {
            let blinding = b.call(negated_transpose, &[&rho[..], &key].concat());
            let w = [b.add_each(&v, &blinding), rho].concat();
            let scalars: Vec<Signal> = scalars
                .into_iter()
                .flat_map(|scalar| std::iter::repeat_n(scalar, block))
                .collect();
            [("query", b.mul_each(&scalars, &w)), ("w", w)]
        })?;
        let step = self
            .client_step("query", netlist)
            .feed("vector", Source::Input("vector".into()))
            .feed(KEY_PORT, Source::from_step("keygen", KEY_PORT));
        self.draft.step(
            step.feed("random", Source::Uniform)
                .feed("scalars", Source::Nonzero),
        );
        Ok(())
    }

    /// For each row, its product with the query, block by block.
    fn answer(&mut self) -> Result<()> {
        let n = self.shape.length();
        let block = self.shape.block;
        let netlist = circuit(
            &self.request.field,
            [("row", n), ("query", n)],
            |b, [row, query]| {
                [(
                    "answer",
                    row.chunks(block)
                        .zip(query.chunks(block))
                        .map(|(row, query)| b.dot(row, query))
                        .collect(),
                )]
            },
        )?;
        let step = Step::new(
            "answer",
            "server",
            self.draft.store("server/answer", netlist),
        )
        .repeated(self.request.rows);
        self.draft.step(
            step.feed("row", Source::from_step("encrypt", "encrypted"))
                .feed_as("query", Source::from_step("query", "query"), Layout::Shared),
        );
        Ok(())
    }

    /// `Mv = Σ_j Y_j / a_j − Rw`.
    fn decode(&mut self, mask_circuit: Option<&Graph>, mask_rows: Source) -> Result<()> {
        let field = &self.request.field;
        let rows = self.request.rows;
        let n = self.shape.length();
        let blocks = self.shape.blocks();
        let unmask = match mask_circuit {
            Some(circuit) => self
                .client_step("unmask", circuit.to_netlist()?)
                .feed("weights", Source::from_step("mask-key", "weights")),
            None => {
                let netlist = circuit(field, [("w", n), ("row", n)], |b, [w, row]| {
                    [("mask", vec![b.dot(&row, &w)])]
                })?;
                self.client_step("unmask", netlist)
                    .repeated(rows)
                    .feed("row", mask_rows)
            }
        };
        self.draft
            .step(unmask.feed_as("w", Source::from_step("query", "w"), Layout::Shared));
        let netlist = circuit(
            field,
            [("answer", blocks), ("inverses", blocks), ("mask", 1)],
            |b, [answer, inverses, mask]| {
                let masked = b.dot(&inverses, &answer);
                [("out", vec![b.sub(masked, mask[0])])]
            },
        )?;
        let step = self
            .client_step("decode", netlist)
            .repeated(rows)
            .feed("answer", Source::from_step("answer", "answer"));
        let inverses = Source::InversesOf(Reference::new("query", "scalars"));
        self.draft.step(
            step.feed_as("inverses", inverses, Layout::Shared)
                .feed("mask", Source::from_step("unmask", "mask")),
        );
        self.draft
            .output(Port::new("out", rows), [Reference::new("decode", "out")]);
        Ok(())
    }
}
