//! Puts a plan's construction between its ports, and labels the result.

use lincirc_formats::{
    Claim, Error, ErrorKind, KEY_PORT, Metadata, Netlist, Origin, Port, PortType, Result, Vector,
    Wire,
    limits::{self, MAX_WIDTH, MAX_WIRES},
};
use lincirc_runtime::{Entropy, Randomness, Seed};
use sha2::{Digest, Sha256};

use super::{algebraic, hash, luof};
use crate::{
    Builder, Graph, Plan, Progress, Signal,
    algebra::Extension,
    graph::BYTES_A_GATE,
    passes,
    plan::scheme::{Codes, Scheme, Task},
};

/// Where a circuit's key comes from.
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum KeySource {
    /// The port `key`: a universal circuit.
    #[default]
    Input,
    /// The structure seed. The key is then public.
    Seeded,
    /// This value, which the caller has drawn uniformly. The netlist is then marked as holding a secret.
    Secret(Vector),
    /// As [`Secret`](Self::Secret), for a value that need not be uniform. Even a code then makes no claim.
    Chosen(Vector),
}

/// How to build a plan.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct BuildOptions {
    /// The seed of the structure, 0 by default. The certificate is over a seed that no adversary has picked.
    pub seed: Seed,
    /// Where the key comes from.
    pub key: KeySource,
    /// Counts the gates as they are built.
    pub progress: Progress,
}

impl BuildOptions {
    /// With this structure seed.
    pub fn seed(self, seed: impl Into<Seed>) -> Self {
        Self {
            seed: seed.into(),
            ..self
        }
    }

    /// With the key from here.
    pub fn key(self, key: KeySource) -> Self {
        Self { key, ..self }
    }
}

impl Plan {
    /// Builds the circuit, with ports `x` and `key` to `y`. For a code it is the encoder `x ↦ (x, xA)`.
    ///
    /// # Errors
    /// If the circuit would pass a limit or the memory at hand, or a secret key does not fit it.
    pub fn build(&self, options: &BuildOptions) -> Result<Netlist> {
        self.check_fits(1)?;
        let mut graph = self.map(options)?;
        if matches!(self.claim(), Claim::Code(_)) {
            prepend_message(&mut graph);
        }
        graph.to_netlist()
    }

    /// Builds the encoders of a code and of its dual, `y ↦ (−yAᵀ, y)`. They take the same key.
    ///
    /// # Errors
    /// As [`build`](Self::build), and if the plan is not for a code.
    pub fn build_with_dual(&self, options: &BuildOptions) -> Result<(Netlist, Netlist)> {
        let Claim::Code(claim) = self.claim() else {
            return Err(
                Error::new(ErrorKind::Unsupported, "only a code has a dual encoder")
                    .with_remedy("transpose the circuit"),
            );
        };
        self.check_fits(2)?;
        let mut code = self.map(options)?;
        let mut dual = passes::transpose_negated(&code, "x")?;
        dual.metadata = code.metadata.clone();
        dual.metadata.claim = code
            .metadata
            .claim
            .as_ref()
            .map(|_| Claim::Code(claim.dual()));
        dual.rewire_output(
            dual.output_wires()
                .iter()
                .copied()
                .chain((0..self.task.outputs).map(Wire::new))
                .collect(),
        );
        prepend_message(&mut code);
        let encoder = code.to_netlist()?;
        drop(code);
        Ok((encoder, dual.to_netlist()?))
    }

    /// The type of the key for this plan and seed, to read a key file with.
    pub fn key_type(&self, seed: Seed) -> PortType {
        PortType::in_family(
            &self.task.field,
            &Port::new(KEY_PORT, self.key_width()),
            Some(&self.key_family(seed)),
        )
    }

    /// About how many bytes [`build`](Self::build) takes at its peak.
    pub fn memory(&self) -> u64 {
        // About every third gate has a constant, and that stands in two graphs and a netlist.
        let constants = if self.task.field.bits() > 8 { 48 } else { 0 };
        // The transposed squares of a Toeplitz matrix are built, transposed and then copied.
        let copies = if self.scheme == Scheme::Toeplitz {
            2
        } else {
            1
        };
        let inputs = (self.task.inputs + self.task.outputs) as u64 + self.key_width() as u64;
        self.size()
            .gates
            .saturating_mul(copies * BYTES_A_GATE + constants)
            .saturating_add(inputs.saturating_mul(24))
    }

    pub(crate) fn check_fits(&self, circuits: u64) -> Result<()> {
        let inputs = (self.task.inputs as u64).saturating_add(self.key_width() as u64);
        limits::check("wires", self.size().gates.saturating_add(inputs), MAX_WIRES)?;
        limits::check("input elements", inputs, MAX_WIDTH)?;
        if let Scheme::BaseCode { codes, .. } = &self.scheme {
            limits::check("output elements", codes.length as u64, MAX_WIDTH)?;
        }
        limits::check_memory(
            &format!("a circuit of {} gates", self.size().gates),
            self.memory().saturating_mul(circuits),
        )
    }

    /// A digest of all that decides what a key means, and for a protocol's code also the key.
    pub(crate) fn key_family(&self, seed: Seed) -> String {
        let Task {
            field,
            inputs,
            outputs,
            t,
            is_hash,
            ..
        } = &self.task;
        let seed = if self.scheme.has_structure() || self.task.has_fixed_key {
            seed
        } else {
            Seed::default()
        };
        let scheme = serde_json::to_string(&self.scheme).expect("a scheme is JSON");
        let digest = Sha256::digest(format!(
            "{field} {inputs} {outputs} {t} {is_hash} {scheme} {seed}"
        ));
        digest[..16]
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect()
    }

    /// The family itself. For a code that is `x ↦ xA`, without the copy of the message.
    pub(crate) fn map(&self, options: &BuildOptions) -> Result<Graph> {
        lincirc_runtime::require_threads()?;
        let (task, key_width) = (&self.task, self.key_width());
        let fixed_key = match &options.key {
            KeySource::Input => None,
            KeySource::Seeded => {
                Some(Randomness::new(options.seed, "key").uniform(&task.field, key_width))
            }
            KeySource::Secret(key) | KeySource::Chosen(key) => {
                Some(key.check(&task.field, key_width).map(|()| key.clone())?)
            }
        };
        let has_key_port = fixed_key.is_none() && key_width > 0;
        let ports = [Port::new("x", task.inputs)]
            .into_iter()
            .chain(has_key_port.then(|| Port::new(KEY_PORT, key_width)));
        // The formula is a mean, and growing the graph would copy it.
        let room = self.size().gates as usize * 33 / 32 + task.outputs + 1024;
        let mut b = Builder::with_capacity(&task.field, ports.collect(), room, &options.progress);
        let key: Vec<Signal> = match fixed_key {
            Some(key) => key.iter().map(|element| b.constant(element)).collect(),
            None => b.all_inputs().split_off(task.inputs),
        };
        let (x, (key, offset)) = (
            b.input(0),
            key.split_at(key_width - if task.is_hash { task.outputs } else { 0 }),
        );
        let mut y = construct(&mut b, task, &self.scheme, &x, key, options.seed);
        if task.is_hash {
            y = b.add_each(&y, offset);
        }
        let mut graph = b.finish([("y", y)]);
        graph.metadata = self.metadata(options);
        if !has_key_port && key_width > 0 {
            passes::forget_key(
                &mut graph.metadata,
                !matches!(options.key, KeySource::Seeded),
            );
            if matches!(options.key, KeySource::Chosen(_)) {
                graph.metadata.drop_claim();
            }
        }
        Ok(graph)
    }

    fn metadata(&self, options: &BuildOptions) -> Metadata {
        let (mut origin, mut metadata) = (Origin::default(), Metadata::default());
        (origin.method, origin.plan, origin.seed) = (
            self.method().to_string(),
            self.parameters(),
            Some(options.seed.to_string()),
        );
        (metadata.claim, metadata.log2_failure, metadata.origin) = (
            Some(self.claim().clone()),
            self.log2_failure(),
            Some(origin),
        );
        metadata.key_family = (self.key_width() > 0).then(|| self.key_family(options.seed));
        metadata
    }
}

fn prepend_message(graph: &mut Graph) {
    let message = (0..graph.inputs()[0].width).map(Wire::new);
    graph.rewire_output(
        message
            .chain(graph.output_wires().iter().copied())
            .collect(),
    );
}

/// The middle stage, from the word of G1 to the input of G2ᵀ.
type KeyedMap<'a> = dyn Fn(&mut Builder, Vec<Signal>, &mut Randomness) -> Vec<Signal> + 'a;

fn construct(
    b: &mut Builder,
    task: &Task,
    scheme: &Scheme,
    x: &[Signal],
    key: &[Signal],
    seed: Seed,
) -> Vec<Signal> {
    let structure = &mut Randomness::new(seed, "structure");
    // The paper's three stages: encode, a small keyed map at each place, and the transpose of a code.
    let mut staged = |codes: &Codes, keyed: &KeyedMap<'_>| {
        let [first, second] = codes.pair(task);
        let progress = b.progress().clone();
        let encode_second = || {
            second.encoder(
                &task.field,
                &progress,
                &mut Randomness::new(seed, "second code"),
            )
        };
        let (c, g2) = rayon::join(|| first.encode(b, x, structure), encode_second);
        let v = keyed(b, c, structure);
        passes::transpose_linear(b, &g2, &v)
    };
    let extension = |degree: usize| {
        let extension = Extension::at_least(&task.field, degree, task.objective);
        assert_eq!(
            extension.degree(),
            degree,
            "the extension has the degree that was certified"
        );
        extension
    };
    match scheme {
        Scheme::Diagonal { codes } => staged(codes, &|b, c, structure| {
            luof::diagonal(b, &c, key, structure)
        }),
        Scheme::Sampled { codes, pairs, .. } => staged(codes, &|b, c, structure| {
            luof::sampled(b, &c, &key[..*pairs], &key[*pairs..], structure)
        }),
        Scheme::BlockMatrices { codes, block } => staged(codes, &|b, c, structure| {
            on_blocks(c, structure, |c| luof::block_matrices(b, c, key, *block))
        }),
        Scheme::BlockPolynomials { codes, block } => staged(codes, &|b, c, structure| {
            on_blocks(c, structure, |c| {
                hash::block_polynomials(b, &extension(*block), c, key)
            })
        }),
        Scheme::BaseCode { codes, .. } => {
            let mut word = codes.pair(task)[0].encode(b, x, structure);
            structure.shuffle(&mut word);
            word
        }
        Scheme::Dense => algebraic::dense(b, x, key),
        Scheme::Toeplitz => algebraic::toeplitz(b, x, key, task.objective),
        Scheme::Polynomial { degree } => {
            let u: Vec<Signal> = x
                .iter()
                .copied()
                .chain(std::iter::repeat(Signal::ZERO))
                .take(*degree)
                .collect();
            hash::polynomial(b, &extension(*degree), &u, key)[..task.outputs].to_vec()
        }
    }
}

/// Each code is permuted once more before it is cut into blocks.
fn on_blocks(
    mut c: Vec<Signal>,
    structure: &mut Randomness,
    keyed: impl FnOnce(&[Signal]) -> Vec<Signal>,
) -> Vec<Signal> {
    structure.shuffle(&mut c);
    let mut v = keyed(&c);
    structure.shuffle(&mut v);
    v
}
