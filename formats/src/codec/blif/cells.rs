//! The simple cells of Yosys, which its files use without defining them.

use std::collections::HashSet;

use super::parse::Model;
use crate::Result;

/// Each cell's name, its inputs, the rows on which its output `Y` has one value, and that value.
const CELLS: [(&str, &str, &str, &str); 17] = [
    ("$_BUF_", "A", "1", "1"),
    ("$_NOT_", "A", "0", "1"),
    ("$_AND_", "A B", "11", "1"),
    ("$_NAND_", "A B", "11", "0"),
    ("$_OR_", "A B", "00", "0"),
    ("$_NOR_", "A B", "00", "1"),
    ("$_XOR_", "A B", "01 10", "1"),
    ("$_XNOR_", "A B", "01 10", "0"),
    ("$_ANDNOT_", "A B", "10", "1"),
    ("$_ORNOT_", "A B", "01", "0"),
    ("$_MUX_", "A B S", "1-0 -11", "1"),
    ("$_NMUX_", "A B S", "1-0 -11", "0"),
    ("$_AOI3_", "A B C", "11- --1", "0"),
    ("$_OAI3_", "A B C", "00- --0", "1"),
    ("$_AOI4_", "A B C D", "11-- --11", "0"),
    ("$_OAI4_", "A B C D", "00-- --00", "1"),
    ("$_MUX4_", "A B C D S T", "1---00 -1--10 --1-01 ---111", "1"),
];

/// Adds a model for each cell that is used, unless the file has more than a black box for it.
pub(super) fn define(models: &mut Vec<Model>) -> Result<()> {
    let instances = models.iter().flat_map(|model| &model.instances);
    let used: HashSet<String> = instances.map(|instance| instance.model.clone()).collect();
    for (name, inputs, rows, value) in CELLS {
        models.retain(|model| {
            model.name != name || !model.tables.is_empty() || !model.instances.is_empty()
        });
        if !used.contains(name) || models.iter().any(|model| model.name == name) {
            continue;
        }
        let inputs: Vec<&str> = inputs.split(' ').collect();
        let mut model = Model::named(name);
        model.add(0, ".inputs", &inputs)?;
        model.add(0, ".outputs", &["Y"])?;
        let cover = model.add_table(0, &[&inputs[..], &["Y"]].concat())?;
        rows.split(' ')
            .try_for_each(|row| cover.add_row(&[row, value]))?;
        models.push(model);
    }
    Ok(())
}
