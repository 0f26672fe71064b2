//! A protocol for any netlist, among clients and servers.

mod phases;

use std::collections::BTreeMap;

use lincirc_formats::{
    ErrorKind, Netlist, Port, Result, limits,
    protocol::{Protocol, Reference, Role, Source, Step, gates_digest},
};

use super::{Draft, Ole, ProtocolOptions, additive_shares, ole::OleFiles};
use crate::{Builder, Graph, Signal, passes, request::bad_parameter};
use phases::Phases;

/// A manifest takes a few kilobytes of memory for each step.
const MAX_STEPS: usize = 1_000_000;

/// A protocol that computes `function` among its clients, one for each input port, and `servers` servers.
///
/// The options' field is the function's own, or an extension of it if that is a prime field. `receivers`
/// maps an output to the inputs whose clients learn it; outputs that it does not list go to all.
///
/// ```
/// use lincirc_compiler::protocols::{ProtocolOptions, mpc};
///
/// let and = "1 3\n2 1 1\n1 1\n\n2 1 0 1 2 AND\n".parse()?;
/// let options = ProtocolOptions::default().field(&"2^64".parse()?);
/// assert_eq!(mpc(&and, 21, &Default::default(), &options)?.manifest().inputs.len(), 2);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Errors
/// If the fields do not fit, a name is no port, or the servers are too few for a threshold of 1.
pub fn mpc(
    function: &Netlist,
    servers: usize,
    receivers: &BTreeMap<String, Vec<String>>,
    options: &ProtocolOptions,
) -> Result<Protocol> {
    let field = &options.request.field;
    let own_field = function.field();
    if field != own_field && field.prime_field() != *own_field {
        return Err(ErrorKind::Mismatch.error(
            format!("a circuit over the field {own_field} cannot run over {field}"),
            "choose its own field or, for a prime field, an extension of it",
        ));
    }
    let clients: Vec<Port> = function
        .inputs()
        .iter()
        .filter(|port| port.width > 0)
        .cloned()
        .collect();
    if clients.is_empty() {
        return Err(bad_parameter(
            "the circuit has no inputs, and so no clients",
            "evaluate it alone",
        )
        .concerning("eval"));
    }
    let mut audiences: Vec<Vec<usize>> =
        vec![(0..clients.len()).collect(); function.outputs().len()];
    for (output, names) in receivers {
        let audience = &mut audiences[Port::find(function.outputs(), output)?];
        *audience = names
            .iter()
            .map(|name| Port::find(&clients, name))
            .collect::<Result<_>>()?;
        audience.sort_unstable();
        audience.dedup();
        if audience.is_empty() {
            return Err(bad_parameter(
                format!("nobody receives the output `{output}`"),
                "name at least one client",
            ));
        }
    }
    let simplified = passes::simplify(&Graph::from_netlist(function)?).to_netlist()?;
    let phases = Phases::new(&simplified);
    let steps = (clients.len() as u64)
        .saturating_pow(2)
        .saturating_mul(4 * phases.phases.len() as u64);
    limits::check(
        "protocol steps, about four for each pair of clients and level of products,",
        steps,
        MAX_STEPS,
    )?;
    limits::check_memory("this protocol", 4096 * steps)?;

    // For bits, bundles cost less than any larger field.
    let may_extend = options.may_extend && !(field.is_boolean() && options.has_bundles());
    let ole = Ole::new(
        servers,
        &ProtocolOptions {
            may_extend,
            ..options.clone()
        },
    )?;
    let roles: Vec<String> = clients
        .iter()
        .map(|port| format!("client-{}", port.name))
        .collect();
    let all_roles = roles
        .iter()
        .map(|name| Role::new(name, 1))
        .chain([Role::new("server", servers)]);
    let mut draft = ole.codes.draft(
        "mpc",
        format!("each client learns only its outputs; {}", ole.privacy()),
        all_roles,
    );
    // Messages name the manifest, and so the function.
    let parameters = &mut draft.manifest.parameters;
    parameters.insert("function".into(), gates_digest([&simplified]).into());
    draft.manifest.value_field = own_field.clone();
    draft.manifest.inputs = function.inputs().to_vec();
    draft
        .manifest
        .input_key_family
        .clone_from(&function.metadata().key_family);
    let mut compiler = Compiler {
        draft,
        clients: &clients,
        roles,
        holds_secret: function.metadata().holds_secret,
    };
    compiler.share_inputs()?;
    let files = (phases.phases.len() > 1 && clients.len() > 1)
        .then(|| ole.store(&mut compiler.draft))
        .transpose()?;
    for index in 0..phases.phases.len() {
        compiler.phase(&phases, index, files.as_ref())?;
    }
    for (index, (port, audience)) in function.outputs().iter().zip(audiences).enumerate() {
        compiler.open(index, port, &audience, phases.phases.len() - 1)?;
    }
    compiler.draft.finish()
}

struct Compiler<'a> {
    draft: Draft,
    clients: &'a [Port],
    roles: Vec<String>,
    holds_secret: bool,
}

fn phase_step(phase: usize, client: usize) -> String {
    format!("stage-{phase}-client-{client}")
}

/// The OLEs before `phase` in which `receiver` brings its `a`, and `sender` its `b`.
fn ole_prefix(phase: usize, receiver: usize, sender: usize) -> String {
    format!("ole-{phase}-{receiver}-{sender}-")
}

impl Compiler<'_> {
    fn others(&self, client: usize) -> impl Iterator<Item = usize> + use<> {
        (0..self.clients.len()).filter(move |&other| other != client)
    }

    fn share_inputs(&mut self) -> Result<()> {
        let count = self.clients.len();
        for (client, port) in self.clients.iter().enumerate() {
            let ports = vec![
                Port::new("value", port.width),
                Port::new("random", port.width * (count - 1)),
            ];
            let mut b = Builder::new(&self.draft.manifest.field, ports);
            let value = b.input(0);
            let random = b.input(1);
            let split = |(place, &element): (usize, &Signal)| {
                additive_shares(&mut b, element, &random[place * (count - 1)..][..count - 1])
            };
            let shares: Vec<Vec<Signal>> = value.iter().enumerate().map(split).collect();
            let outputs = (0..count).map(|holder| {
                (
                    format!("share-{holder}"),
                    shares.iter().map(|shares| shares[holder]).collect(),
                )
            });
            let file = self.draft.store(
                &format!("input-{}", port.width),
                b.finish(outputs).to_netlist()?,
            );
            let step = Step::new(format!("input-{client}"), &self.roles[client], file);
            self.draft.step(
                step.feed("value", Source::Input(port.name.clone()))
                    .feed("random", Source::Uniform),
            );
        }
        Ok(())
    }

    fn phase(&mut self, phases: &Phases<'_>, index: usize, ole: Option<&OleFiles>) -> Result<()> {
        let phase = &phases.phases[index];
        let count = self.clients.len();
        let operand =
            |client: usize, port: &str| Source::from_step(phase_step(index - 1, client), port);
        if let Some(ole) = ole.filter(|_| index > 0) {
            for (receiver, sender) in (0..count)
                .flat_map(|client| self.others(client).map(move |other| (client, other)))
                .collect::<Vec<_>>()
            {
                let roles = [&self.roles[receiver][..], &self.roles[sender]];
                let prefix = ole_prefix(index, receiver, sender);
                let sources = [
                    operand(receiver, "next-a"),
                    operand(sender, "next-b"),
                    Source::Uniform,
                ];
                ole.add_steps(
                    &mut self.draft,
                    &prefix,
                    roles,
                    phase.products.len(),
                    sources,
                );
            }
        }
        let field = self.draft.manifest.field.clone();
        let ports = self.clients.iter().collect::<Vec<_>>();
        let mut netlists = [
            phases.netlist(index, &field, &ports, true)?,
            phases.netlist(index, &field, &ports, false)?,
        ];
        netlists
            .iter_mut()
            .for_each(|netlist| netlist.metadata_mut().holds_secret = self.holds_secret);
        let [first, rest] = netlists;
        let rest = (first != rest && count > 1)
            .then(|| self.draft.store(&format!("stages/{index}-others"), rest));
        let first = self.draft.store(&format!("stages/{index}"), first);
        for client in 0..count {
            let file = rest.as_ref().filter(|_| client > 0).unwrap_or(&first);
            let mut step = Step::new(phase_step(index, client), &self.roles[client], file);
            if index == 0 {
                let share = |owner: usize| {
                    Source::from_step(format!("input-{owner}"), format!("share-{client}"))
                };
                step = (0..count).fold(step, |step, owner| {
                    step.feed(format!("share-{owner}"), share(owner))
                });
            } else {
                step = step
                    .feed("a", operand(client, "next-a"))
                    .feed("b", operand(client, "next-b"));
                for (place, other) in self.others(client).enumerate() {
                    step = step.feed(
                        format!("got-{place}"),
                        Source::from_step(ole_prefix(index, client, other) + "sum", "out"),
                    );
                    step = step.feed(
                        format!("gave-{place}"),
                        Source::from_step(ole_prefix(index, other, client) + "share-yz", "z"),
                    );
                }
            }
            let import =
                |home: usize| Source::from_step(phase_step(home, client), format!("to-{index}"));
            self.draft
                .step(phase.imports.keys().fold(step, |step, &home| {
                    step.feed(format!("from-{home}"), import(home))
                }));
        }
        Ok(())
    }

    /// Every client sends its share of an output to each of its receivers.
    fn open(
        &mut self,
        index: usize,
        port: &Port,
        audience: &[usize],
        last_phase: usize,
    ) -> Result<()> {
        let count = self.clients.len();
        let ports = (0..count)
            .map(|client| Port::new(format!("share-{client}"), port.width))
            .collect();
        let mut b = Builder::new(&self.draft.manifest.field, ports);
        let shares = b.all_inputs();
        let value = (0..port.width)
            .map(|place| b.sum(shares.iter().copied().skip(place).step_by(port.width)))
            .collect();
        let file = self.draft.store(
            &format!("output-{}", port.width),
            b.finish([("value", value)]).to_netlist()?,
        );
        let name = |receiver: usize| format!("output-{index}-client-{receiver}");
        for &receiver in audience {
            let share = |client: usize| {
                Source::from_step(phase_step(last_phase, client), format!("output-{index}"))
            };
            let step = Step::new(name(receiver), &self.roles[receiver], &file);
            self.draft.step((0..count).fold(step, |step, client| {
                step.feed(format!("share-{client}"), share(client))
            }));
        }
        self.draft.output(
            port.clone(),
            audience
                .iter()
                .map(|&receiver| Reference::new(name(receiver), "value")),
        );
        Ok(())
    }
}
