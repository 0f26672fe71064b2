//! A protocol's total in Boolean gates, against its servers.

use std::collections::BTreeMap;

use lincirc_compiler::{
    Method, Objective,
    protocols::{BooleanSize, Ole, ProtocolOptions, Sharing, mpc},
};
use lincirc_formats::{Netlist, Result};
use lincirc_runtime::protocol::Cost;
use serde_json::{Value, json};

use super::point::Point;
use crate::report::{columns, grouped};

pub(super) enum SweptProtocol {
    Share,
    Ole,
    Mpc(Box<Netlist>),
}

pub(super) struct Row {
    servers: usize,
    field: String,
    threshold: usize,
    method: String,
    bundle: u64,
    rounds: usize,
    /// Over the protocol's own field.
    gates: u64,
    boolean: BooleanSize,
    is_by_larger_field: bool,
}

/// Options for a protocol, and whether they stand beside those for F_2.
pub(super) type Route = (ProtocolOptions, bool);

impl Row {
    pub(super) fn measure(
        kind: &SweptProtocol,
        servers: usize,
        (options, is_by_larger_field): &Route,
        objective: Objective,
    ) -> Result<Self> {
        let protocol = match kind {
            SweptProtocol::Share => Sharing::new(servers, false, options)?.protocol()?,
            SweptProtocol::Ole => Ole::new(servers, options)?.protocol()?,
            SweptProtocol::Mpc(function) => mpc(function, servers, &BTreeMap::new(), options)?,
        };
        let manifest = protocol.manifest();
        let cost = Cost::of(&protocol);
        Ok(Self {
            servers,
            field: manifest.field.size(),
            threshold: manifest.threshold.unwrap_or(0),
            method: manifest.parameters["method"]
                .as_str()
                .unwrap_or_default()
                .into(),
            bundle: manifest
                .parameters
                .get("bundle")
                .and_then(Value::as_u64)
                .unwrap_or(1),
            rounds: cost.rounds,
            gates: cost.total().gates,
            boolean: BooleanSize::of(&protocol, objective)?,
            is_by_larger_field: *is_by_larger_field,
        })
    }

    /// Whether F_2 was enough after all.
    pub(super) fn is_repeated(&self) -> bool {
        self.is_by_larger_field && self.field == "2"
    }

    pub(super) fn to_json(&self) -> Value {
        json!({
            "servers": self.servers,
            "field": self.field,
            "threshold": self.threshold,
            "method": self.method,
            "bundle": self.bundle,
            "rounds": self.rounds,
            "gates": self.gates,
            "boolean_gates": self.boolean.gates,
            "boolean_ands": self.boolean.ands,
            "estimated": self.boolean.is_estimate,
        })
    }

    /// As it is plotted.
    pub(super) fn point(&self) -> Point {
        Point {
            method: Method::Auto,
            length: self.servers,
            t: self.threshold,
            mults: self.boolean.ands,
            gates: self.boolean.gates,
            depth: self.rounds as u64,
            cost: self.boolean.gates,
            is_estimate: self.boolean.is_estimate,
            is_by_larger_field: self.is_by_larger_field,
        }
    }
}

pub(super) fn csv(rows: &[Row]) -> String {
    let mut text =
        String::from("servers,field,threshold,method,gates,boolean_gates,boolean_ands,estimated\n");
    for Row {
        servers,
        field,
        threshold,
        method,
        gates,
        boolean,
        ..
    } in rows
    {
        let BooleanSize {
            gates: bits,
            ands,
            is_estimate,
            ..
        } = boolean;
        text += &format!(
            "{servers},{field},{threshold},{method},{gates},{bits},{ands},{is_estimate}\n"
        );
    }
    text
}

pub(super) fn aligned(rows: &[Row]) -> String {
    let header = [
        "method",
        "servers",
        "field",
        "bundle",
        "threshold",
        "gates",
        "Boolean gates",
        "each server",
        "",
    ];
    let cells = |row: &Row| {
        vec![
            row.method.clone(),
            grouped(row.servers as u64),
            row.field.clone(),
            row.bundle.to_string(),
            grouped(row.threshold as u64),
            grouped(row.gates),
            grouped(row.boolean.gates),
            grouped(row.boolean.gates / row.servers as u64),
            if row.boolean.is_estimate { "*" } else { "" }.into(),
        ]
    };
    let mut text = columns(&header, 1..header.len(), rows.iter().map(cells));
    if rows.iter().any(|row| row.boolean.is_estimate) {
        text += "* the Boolean gates are estimated, from a sample of each kind of gate\n";
    }
    text
}
