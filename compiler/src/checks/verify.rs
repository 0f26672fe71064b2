//! Runs the checks that each kind of claim calls for.

use lincirc_formats::{
    Claim, CodeClaim, Element, Error, ErrorKind, Netlist, Result, Vector, limits::MAX_INDEPENDENCE,
};
use lincirc_runtime::{Entropy, Randomness};

use super::{
    CheckOptions, Coverage, Finding,
    code::{Encoder, parity_range},
    enumeration,
    offset::{Offset, differences_are_affine},
    oracle::{Family, convincing_samples, units},
    uniformity::Uniformity,
};
use crate::request::check_count;

/// Tests `claim` on the gates of `netlist`, and with `dual` also that the two are dual codes.
///
/// The claim holds as far as was seen if every finding does.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Request, checks::*};
///
/// let plan = Request::hash(3, 2, 2).plan()?;
/// let hash = plan.build(&BuildOptions::default())?;
/// let findings = verify(&hash, plan.claim(), None, &CheckOptions::default())?;
/// assert!(findings.iter().all(|finding| finding.holds));
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Errors
/// If the netlist does not have the ports of such a claim, or is claimed to be linear and is not affine in its key.
pub fn verify(
    netlist: &Netlist,
    claim: &Claim,
    dual: Option<&Netlist>,
    options: &CheckOptions,
) -> Result<Vec<Finding>> {
    let unsupported = |cause: &str, remedy: &str| Err(ErrorKind::Unsupported.error(cause, remedy));
    let family = Family::new(netlist)?;
    let mut checker = Checker {
        family: &family,
        options,
        random: Randomness::new(options.seed, "verify"),
        findings: Vec::new(),
    };
    match (claim, dual) {
        (Claim::Code(_), _) if family.inputs >= family.outputs => {
            return unsupported("a code has more outputs than inputs", "check the claim");
        }
        (Claim::Code(claim), _) => checker.code(claim, dual)?,
        (_, Some(_)) => {
            return unsupported("only a code has a dual", "name no dual")
                .map_err(|error: Error| error.concerning("dual"));
        }
        _ if options.key.is_some() => {
            return unsupported("only a code is checked under one key", "give no key")
                .map_err(|error: Error| error.concerning("key"));
        }
        (&Claim::Luof { t }, _) => {
            if checker.linearity(&family, "linearity")? {
                checker.uniformity(0..family.outputs, t, true)?;
            }
        }
        (&Claim::Hash { t }, _) => checker.uniformity(0..family.outputs, t, false)?,
        (&Claim::BlockCode { block, distance }, _) if family.outputs.is_multiple_of(block) => {
            if checker.linearity(&family, "linearity")? {
                let key = checker.key()?;
                let findings = Encoder::new(&family, &key, options.budget())?.distances(
                    distance,
                    block,
                    None,
                    &mut checker.random,
                )?;
                checker.findings.extend(findings);
            }
        }
        _ => {
            return unsupported(
                "the claim does not fit the netlist's ports",
                "check the claim",
            );
        }
    }
    Ok(checker.findings)
}

struct Checker<'a> {
    family: &'a Family<'a>,
    options: &'a CheckOptions,
    random: Randomness,
    findings: Vec<Finding>,
}

impl Checker<'_> {
    fn record(&mut self, finding: Finding) -> bool {
        let holds = finding.holds;
        self.findings.push(finding);
        holds
    }

    fn key(&mut self) -> Result<Vector> {
        let field = self.family.field();
        let width = self.family.key_width;
        let Some(key) = &self.options.key else {
            return Ok(self.random.uniform(field, width));
        };
        let key = key.recast(self.family.oracle.netlist.field(), field);
        let key = key.ok_or_else(|| {
            ErrorKind::Value
                .error(
                    "the key's elements are not reduced",
                    "draw a key for this netlist",
                )
                .concerning("keygen")
        })?;
        key.check(field, width).map(|()| key)
    }

    fn code(&mut self, claim: &CodeClaim, dual: Option<&Netlist>) -> Result<()> {
        let family = self.family;
        let key = self.key()?;
        let budget = self.options.budget();
        let encoder = Encoder::new(family, &key, budget)?;
        let systematic = encoder.systematic(claim, "systematic form", &mut self.random)?;
        if !(self.linearity(family, "linearity")? && self.record(systematic)) {
            return Ok(());
        }
        if family.key_port.is_some() && claim.t > 0 {
            self.uniformity(parity_range(family, claim), claim.t, true)?;
        }
        let mut distances = encoder.distances(claim.distance, 1, Some(claim), &mut self.random)?;
        if family.key_port.is_some() && self.options.key.is_none() {
            // All words under one sampled key are still a sample.
            distances
                .iter_mut()
                .filter(|finding| finding.holds)
                .for_each(|finding| finding.coverage = Coverage::Sampled);
        }
        self.findings.extend(distances);
        let Some(dual) = dual.map(Family::new).transpose()? else {
            return Ok(());
        };
        let duality = encoder.is_dual_of(&dual, &mut self.random)?;
        // Orthogonal words make it the whole dual only if it is linear and injective.
        if self.record(duality) && self.linearity(&dual, "dual linearity")? {
            let systematic = Encoder::new(&dual, &key, 0.0)?.systematic(
                &claim.dual(),
                "dual systematic form",
                &mut self.random,
            )?;
            self.record(systematic);
        }
        Ok(())
    }

    /// `f(a·u + v) = a·f(u) + f(v)` at random points, where `ask` takes values of one port end to end.
    /// Returns a `u` and `v` that break it.
    fn additive(
        &mut self,
        family: &Family<'_>,
        width: usize,
        ask: impl Fn(usize, &Vector) -> Result<Vec<Vector>>,
    ) -> Result<Option<[Vector; 2]>> {
        let field = family.field();
        let count = convincing_samples(family.field());
        let factor = self.random.nonzero_element(field);
        let [u, v] = [(); 2].map(|()| self.random.uniform(field, count * width));
        let mut sum = v.clone();
        sum.add_scaled(field, factor, &u);
        let of_u = ask(count, &u)?;
        let mut of_v = ask(count, &v)?;
        let of_sum = ask(count, &sum)?;
        of_v.iter_mut()
            .zip(&of_u)
            .for_each(|(of_v, of_u)| of_v.add_scaled(field, factor, of_u));
        Ok((0..count)
            .find(|&row| of_v[row] != of_sum[row])
            .map(|row| [&u, &v].map(|values| values.slice(row * width, width))))
    }

    fn linearity(&mut self, family: &Family<'_>, check: &str) -> Result<bool> {
        let field = family.field();
        let width = family.key_width;
        let keys = self
            .random
            .uniform(field, convincing_samples(field) * width);
        let mut finding = Finding::passed(
            check,
            Coverage::Sampled,
            "the map is additive in x at random points",
        );
        if let Some([u, v]) = self.additive(family, family.inputs, |count, x| {
            family.ask(count, x, &keys)
        })? {
            return Ok(self.record(finding.refuted(
                "the map is not linear in x on the span of u and v",
                field,
                [("u", u), ("v", v)],
            )));
        }
        // Affine in each port, and zero at x = 0 under a basis of keys: that is a proof.
        let is_affine = [family.x_port]
            .into_iter()
            .chain(family.key_port)
            .all(|port| family.oracle.is_affine_in(port));
        if is_affine
            && width as f64 * family.oracle.row_cost() <= self.options.budget() / 4.0
            && width <= 1 << 13
        {
            let zero = Vector::zeros(field, family.inputs);
            let keys = Vector::concat(
                field,
                [Vector::zeros(field, width), units(field, width, 0..width)],
            );
            finding = Finding::passed(
                check,
                Coverage::Exhaustive,
                "the gates have degree 1 in x, and x = 0 gives 0",
            );
            if family
                .ask(width + 1, &zero, &keys)?
                .iter()
                .any(|output| output.weight() > 0)
            {
                finding = finding.refuted(
                    "x = 0 does not give 0 under every key",
                    field,
                    [("x", zero)],
                );
            }
        }
        Ok(self.record(finding))
    }

    fn uniformity(
        &mut self,
        outputs: std::ops::Range<usize>,
        t: usize,
        is_linear: bool,
    ) -> Result<()> {
        check_count("t", t, MAX_INDEPENDENCE)?;
        let Some((premise, offset)) = self.key_degree(is_linear)? else {
            return self.non_affine_uniformity(t, is_linear);
        };
        let coverage = premise.coverage;
        self.record(premise);
        let uniformity = Uniformity {
            family: self.family,
            outputs,
            t,
            is_linear,
            offset,
            is_affine: true,
        };
        let mut finding = uniformity.check(self.options.budget(), &mut self.random)?;
        if finding.holds && coverage == Coverage::Sampled {
            finding.coverage = Coverage::Sampled;
        }
        self.record(finding);
        Ok(())
    }

    /// Counts if it can. Otherwise it looks for a sum of outputs that no key changes, which is the grossest fault only.
    fn non_affine_uniformity(&mut self, t: usize, is_linear: bool) -> Result<()> {
        if is_linear {
            let cause = "the circuit is not affine in its key, so no rank test applies";
            return Err(ErrorKind::Unsupported
                .error(cause, "it must be, as all of lincirc's linear families are"));
        }
        let (family, budget) = (self.family, self.options.budget());
        if let Some(finding) = enumeration::check(family, t, budget, &mut self.random)? {
            self.record(finding);
            return Ok(());
        }
        let ranks = Uniformity {
            family,
            outputs: 0..family.outputs,
            t,
            is_linear,
            offset: None,
            is_affine: false,
        };
        let mut finding = ranks.check(budget, &mut self.random)?;
        if finding.holds {
            finding.coverage = Coverage::Sampled;
            finding.detail += "; the hash is not affine in its key, and has too many keys to count, so this shows only that no sum of outputs is constant";
        }
        self.record(finding);
        Ok(())
    }

    /// Why a rank test applies, and the offset if it takes one; or `None`.
    fn key_degree(&mut self, is_linear: bool) -> Result<Option<(Finding, Option<Offset>)>> {
        let family = self.family;
        let premise = |coverage, detail: &str| Finding::passed("key degree", coverage, detail);
        if family
            .key_port
            .is_none_or(|port| family.oracle.is_affine_in(port))
        {
            return Ok(Some((
                premise(
                    Coverage::Exhaustive,
                    "the gates have degree 1 in the key, so uniformity is a matter of rank",
                ),
                None,
            )));
        }
        let offset = Offset::of(family).filter(|_| !is_linear);
        if offset.is_some() && differences_are_affine(family) {
            let detail = "the gates show an offset, and differences of degree 1 in the key, so uniformity is a matter of rank";
            return Ok(Some((premise(Coverage::Exhaustive, detail), offset)));
        }
        if self.is_affine_at_random(offset.as_ref())? {
            let subject = if offset.is_some() {
                "the gates show an offset, and differences are"
            } else {
                "the map is"
            };
            let detail = format!(
                "{subject} affine in the key at random points; the rank test rests on that"
            );
            return Ok(Some((premise(Coverage::Sampled, &detail), offset)));
        }
        Ok(None)
    }

    fn is_affine_at_random(&mut self, offset: Option<&Offset>) -> Result<bool> {
        let family = self.family;
        let field = family.field();
        let minus_one = field.neg(Element::ONE);
        // Each row has an input of its own, since a fault may vanish on half of them.
        let rows = convincing_samples(field);
        let x = self.random.uniform(field, rows * family.inputs);
        let at_zero = family.ask(rows, &x, &Vector::zeros(field, family.key_width))?;
        let linear_part = |count: usize, keys: &Vector| {
            let mut outputs = family.ask(count, &x, keys)?;
            let parts = offset
                .map(|offset| offset.non_affine_parts(family, count, keys))
                .transpose()?;
            for (row, output) in outputs.iter_mut().enumerate() {
                output.add_scaled(field, minus_one, &at_zero[row]);
                parts
                    .iter()
                    .for_each(|parts| output.add_scaled(field, minus_one, &parts[row]));
            }
            Ok(outputs)
        };
        Ok(self
            .additive(family, family.key_width, linear_part)?
            .is_none())
    }
}
