//! The invariants of a graph. Debug builds check them whenever a builder finishes.

use lincirc_formats::{Error, ErrorKind, Result};
use petgraph::Direction::Incoming;

use super::graph::{Graph, NodeKind};

impl Graph {
    /// Checks the invariants, and names the first node that breaks one:
    ///
    /// 1. The input nodes come first, and are as many as the input ports are wide.
    /// 2. Each node has as many operands as its kind takes.
    /// 3. Each operand comes before its gate, so there is no cycle.
    /// 4. Each constant is in the field.
    /// 5. The outputs are nodes, and are as many as the output ports are wide.
    pub fn check(&self) -> Result<()> {
        let broken = |cause: String| Err(Error::new(ErrorKind::Malformed, cause));
        let input_width: usize = self.inputs.iter().map(|port| port.width).sum();
        if input_width != self.input_width || input_width > self.wire_count() {
            return broken(format!(
                "the input ports are {input_width} wide, and the graph has {} inputs",
                self.input_width
            ));
        }
        for node in self.dag.node_indices() {
            let index = node.index();
            let weight = self.dag[node];
            let kind = weight.kind();
            if (kind == NodeKind::Input) != (index < input_width) {
                return broken(format!(
                    "node {index} is of kind {kind:?}, and the inputs are nodes 0 to {input_width}"
                ));
            }
            let operands = || self.dag.neighbors_directed(node, Incoming);
            let arity = match kind {
                NodeKind::Input | NodeKind::Const => 0,
                NodeKind::Neg | NodeKind::Scale => 1,
                NodeKind::Add | NodeKind::Sub | NodeKind::Mul => 2,
            };
            if operands().count() != arity {
                return broken(format!(
                    "node {index} is of kind {kind:?}, and has {} operands",
                    operands().count()
                ));
            }
            if let Some(later) = operands().find(|&operand| operand >= node) {
                return broken(format!(
                    "node {index} reads node {}, which does not come before it",
                    later.index()
                ));
            }
            if !self
                .constants
                .get(weight.constant())
                .is_some_and(|&constant| self.field.contains(constant))
            {
                return broken(format!(
                    "node {index} has a constant outside {}",
                    self.field.name()
                ));
            }
        }
        let output_width: usize = self.outputs.iter().map(|port| port.width).sum();
        if output_width != self.output_wires.len()
            || self
                .output_wires
                .iter()
                .any(|wire| wire.index() >= self.wire_count())
        {
            return broken(format!(
                "the output ports are {output_width} wide, and not that many nodes drive them"
            ));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use lincirc_formats::{Gate, Wire};
    use petgraph::graph::NodeIndex;

    use super::{super::Node, *};

    #[test]
    fn each_broken_invariant_is_named() {
        let text = "lincirc netlist 1\nfield 7\ninput x 2\nw0 = add x[0] x[1]\nw1 = neg w0\noutput y 1 w1\nend";
        let sound = Graph::from_netlist(&text.parse().unwrap()).unwrap();
        assert!(sound.check().is_ok());
        let breakages: [fn(&mut Graph); 6] = [
            |graph| graph.inputs[0].width = 3,
            |graph| graph.dag[NodeIndex::new(1)] = Node::new(NodeKind::Const, 0),
            |graph| graph.dag[NodeIndex::new(2)] = Node::new(NodeKind::Neg, 0),
            |graph| _ = graph.push(Gate::Neg(Wire::new(4))),
            |graph| _ = graph.push(Gate::Const(7.into())),
            |graph| graph.output_wires[0] = Wire::new(9),
        ];
        let messages = breakages.map(|breakage| {
            let mut broken = sound.clone();
            breakage(&mut broken);
            broken.check().unwrap_err().to_string()
        });
        let expected = [
            "the input ports are 3 wide, and the graph has 2 inputs",
            "node 1 is of kind Const, and the inputs are nodes 0 to 2",
            "node 2 is of kind Neg, and has 2 operands",
            "node 4 reads node 4, which does not come before it",
            "node 4 has a constant outside F_7",
            "the output ports are 1 wide, and not that many nodes drive them",
        ];
        assert_eq!(messages, expected);
    }
}
