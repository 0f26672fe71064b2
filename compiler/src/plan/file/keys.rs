//! The types of key ports, which recognize a key of the same request in another edition.

use lincirc_formats::{
    Error, ErrorKind, KEY_PORT, Netlist, OtherFamilies, Outline, Port, PortType,
};
use lincirc_runtime::Seed;

use super::PlanFile;
use crate::{
    plan::Plan,
    request::{Edition, Method, Purpose, Request},
};

impl Plan {
    /// The type of the key for this plan and seed, to read a key file with.
    pub fn key_type(&self, seed: Seed) -> PortType {
        let port = Port::new(KEY_PORT, self.key_width());
        let others = OtherEditions {
            request: self.request.clone(),
            seed,
        };
        PortType::in_family(&self.task.field, &port, Some(&self.key_family(seed))).knowing(others)
    }
}

impl PlanFile {
    /// Like [`PortType::of`]. For a key that fits the netlist's request in another edition, its error says so.
    pub fn port_type(netlist: &Netlist, port: &Port) -> PortType {
        let plain = PortType::of(netlist, port);
        if port.is_named_key() {
            plain.knowing(OtherEditionsOf(netlist.into()))
        } else {
            plain
        }
    }
}

/// They are planned only once a key has been refused.
#[derive(Debug)]
struct OtherEditions {
    request: Request,
    seed: Seed,
}

impl OtherFamilies for OtherEditions {
    fn explain(&self, family: &str) -> Option<Error> {
        let own = self.request.chosen_edition();
        let has_family = |&edition: &Edition| {
            let request = Request {
                purpose: Purpose::Universal,
                ..self.request.clone()
            };
            request
                .edition(edition)
                .plan()
                .is_ok_and(|plan| plan.key_family(self.seed) == family)
        };
        let theirs = Edition::ALL
            .into_iter()
            .filter(|&edition| edition != own)
            .find(has_family)?;
        let cause = format!(
            "the key file fits this request in edition {theirs}, and this circuit is of edition {own}"
        );
        let remedy =
            format!("generate the circuit in edition {theirs}, or draw a new key for this one");
        Some(
            ErrorKind::Mismatch
                .error(cause, remedy)
                .concerning("edition")
                .concerning("keygen"),
        )
    }
}

#[derive(Debug)]
struct OtherEditionsOf(Outline);

impl OtherFamilies for OtherEditionsOf {
    fn explain(&self, family: &str) -> Option<Error> {
        let PlanFile { plan, seed, .. } = PlanFile::of_outline(&self.0).ok()?;
        // The first release did not store whether the method was asked for or chosen.
        let mut methods = vec![plan.request.method, plan.method(), Method::Auto];
        methods.dedup();
        methods.into_iter().find_map(|method| {
            OtherEditions {
                request: plan.request.clone().method(method),
                seed,
            }
            .explain(family)
        })
    }
}
