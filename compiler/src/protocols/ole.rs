//! The protocol for x·y + z through servers.

use lincirc_formats::{
    Element, Field, Netlist, Port, Result, Vector,
    protocol::{Protocol, Reference, Role, Source, Step},
};
use lincirc_runtime::{Entropy, evaluate};

use super::{Draft, ProtocolOptions, additive_shares, circuit, massey::CodePair, threshold::Use};

/// Oblivious linear evaluation through servers: the paper's Protocol 1.
///
/// A receiver with `x` learns `x·y + z` from a sender with `y` and `z`. The receiver shares `x` as a
/// codeword `c`. The sender shares `y` as a dual word `d`, and `z` additively as `e`. Server i returns
/// `e_i − ⟨c_i, d_i⟩` on its [bundle](Self::bundle) of positions, and these add up to the result because `⟨c, d⟩ = 0`.
///
/// ```
/// use lincirc_compiler::protocols::{Ole, ProtocolOptions};
///
/// let options = ProtocolOptions::default().field(&"2^61-1".parse()?);
/// assert!(Ole::new(21, &options)?.threshold() >= 8);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub struct Ole {
    pub(super) codes: CodePair,
    receiver: Netlist,
    sender: Netlist,
}

/// The file names of an OLE's four netlists.
pub(super) struct OleFiles([String; 4]);

impl Ole {
    /// Through `servers` servers.
    ///
    /// # Errors
    /// If they are too few for a threshold of 1.
    pub fn new(servers: usize, options: &ProtocolOptions) -> Result<Self> {
        let codes = CodePair::new(servers, Use::Products, options)?;
        let ports = [("x", 1), ("random", codes.dimension(false) - 1)];
        let receiver = circuit(&codes.field, ports, |b, [x, random]| {
            [("c", codes.share(b, false, x[0], &random))]
        })?;
        let ports = [
            ("y", 1),
            ("z", 1),
            ("random", codes.dimension(true) - 1),
            ("blinding", servers - 1),
        ];
        let sender = circuit(&codes.field, ports, |b, [y, z, random, blinding]| {
            [
                ("d", codes.share(b, true, y[0], &random)),
                ("e", additive_shares(b, z[0], &blinding)),
            ]
        })?;
        Ok(Self {
            receiver: codes.stamp(receiver),
            sender: codes.stamp(sender),
            codes,
        })
    }

    /// The most servers that may be corrupted, along with one client.
    pub fn threshold(&self) -> usize {
        self.codes.threshold
    }

    /// The positions that each server has. It is 1 unless the field is too small for the threshold.
    pub fn bundle(&self) -> usize {
        self.codes.bundle
    }

    /// The field of the values.
    pub fn field(&self) -> &Field {
        &self.codes.field
    }

    /// The protocol from `x`, `y` and `z` to `out`.
    pub fn protocol(&self) -> Result<Protocol> {
        let roles = [
            Role::new("receiver", 1),
            Role::new("sender", 1),
            Role::new("server", self.codes.parties),
        ];
        let mut draft = self.codes.draft(
            "ole",
            format!("the receiver learns x·y + z; {}", self.privacy()),
            roles,
        );
        draft.manifest.inputs = ["x", "y", "z"].map(|name| Port::new(name, 1)).into();
        let files = self.store(&mut draft)?;
        let out = files.add_steps(
            &mut draft,
            "",
            ["receiver", "sender"],
            1,
            ["x", "y", "z"].map(|name| Source::Input(name.into())),
        );
        draft.output(Port::new("out", 1), [out]);
        draft.finish()
    }

    pub(super) fn privacy(&self) -> String {
        format!(
            "perfectly private against a passive adversary with one client and up to {} of the {} servers",
            self.threshold(),
            self.codes.parties
        )
    }

    pub(super) fn store(&self, draft: &mut Draft) -> Result<OleFiles> {
        let server = circuit(
            self.field(),
            [("c", self.bundle()), ("d", self.bundle()), ("e", 1)],
            |b, [c, d, e]| {
                let product = b.dot(&c, &d);
                [("w", vec![b.sub(e[0], product)])]
            },
        )?;
        let sum = circuit(self.field(), [("w", self.codes.parties)], |b, [w]| {
            [("out", vec![b.sum(w)])]
        })?;
        let netlists = [
            ("receiver-share", self.receiver.clone()),
            ("sender-share", self.sender.clone()),
            ("server", server),
            ("receiver-sum", sum),
        ];
        Ok(OleFiles(
            netlists.map(|(stem, netlist)| draft.store(stem, netlist)),
        ))
    }

    /// The OLE combiner: one OLE from one candidate for each server, which runs once for each position of its [bundle](Self::bundle).
    ///
    /// `candidate(i, x, y, z)` runs the i-th candidate, and returns what its receiver gets, `x·y + z`.
    /// If all are correct, the result is private even though up to [`threshold`](Self::threshold) of them leak
    /// all their inputs. Over F_2 an OLE is a bit OT: with `y = m0 + m1` and `z = m0`, the choice `x` gets `m_x`.
    ///
    /// # Errors
    /// The first error of a candidate, or if a value is outside the field.
    pub fn combine<E: From<lincirc_formats::Error>>(
        &self,
        [x, y, z]: [Element; 3],
        entropy: &mut impl Entropy,
        mut candidate: impl FnMut(usize, Element, Element, Element) -> Result<Element, E>,
    ) -> Result<Element, E> {
        let field = self.field();
        let mut deal = |netlist: &Netlist, secrets: &[Element]| {
            let mut inputs = secrets
                .iter()
                .map(|&secret| Vector::new(field, [secret]))
                .collect::<Result<Vec<_>>>()?;
            inputs.extend(
                netlist.inputs()[secrets.len()..]
                    .iter()
                    .map(|port| entropy.uniform(field, port.width)),
            );
            evaluate(netlist, &inputs)
        };
        let c = deal(&self.receiver, &[x])?;
        let de = deal(&self.sender, &[y, z])?;
        let mut sum = Element::ZERO;
        for index in 0..self.codes.parties {
            // The receiver sees each answer, so each needs a mask of its own.
            let mut masks: Vec<Element> = match self.bundle() {
                1 => Vec::new(),
                bundle => entropy.uniform(field, bundle - 1).iter().collect(),
            };
            masks.push(
                masks
                    .iter()
                    .fold(de[1].get(index), |rest, &mask| field.sub(rest, mask)),
            );
            for (position, mask) in (index * self.bundle()..).zip(masks) {
                let answer = candidate(
                    index,
                    c[0].get(position),
                    field.neg(de[0].get(position)),
                    mask,
                )?;
                sum = field.add(sum, Vector::new(field, [answer])?.get(0));
            }
        }
        Ok(sum)
    }
}

impl OleFiles {
    /// Adds `repeat` OLEs between two roles, with `prefix` before each step's name. Returns where the results are.
    pub(super) fn add_steps(
        &self,
        draft: &mut Draft,
        prefix: &str,
        [receiver, sender]: [&str; 2],
        repeat: usize,
        [x, y, z]: [Source; 3],
    ) -> Reference {
        let [share_x, share_yz, serve, sum] =
            ["share-x", "share-yz", "serve", "sum"].map(|step| format!("{prefix}{step}"));
        let step = |name: &str, role: &str, file: usize| {
            Step::new(name, role, &self.0[file]).repeated(repeat)
        };
        draft.step(
            step(&share_x, receiver, 0)
                .feed("x", x)
                .feed("random", Source::Uniform),
        );
        draft.step(
            step(&share_yz, sender, 1)
                .feed("y", y)
                .feed("z", z)
                .feed("random", Source::Uniform)
                .feed("blinding", Source::Uniform),
        );
        let shares = [("c", &share_x), ("d", &share_yz), ("e", &share_yz)];
        draft.step(
            shares
                .into_iter()
                .fold(step(&serve, "server", 2), |step, (port, from)| {
                    step.feed(port, Source::from_step(from, port))
                }),
        );
        draft.step(step(&sum, receiver, 3).feed("w", Source::from_step(serve, "w")));
        Reference::new(sum, "out")
    }
}
