//! The graph of Lubotzky, Phillips and Sarnak, as it acts on the projective line (explicit.md, "The graphs").

/// It has `vertices` on each side, and the degree p + 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Expander {
    pub(super) p: usize,
    pub(super) vertices: usize,
}

pub(super) fn is_prime(n: usize) -> bool {
    n > 1 && (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor))
}

impl Expander {
    /// Whether the theorem gives it a second singular value of at most 2√p.
    pub(super) fn exists(self) -> bool {
        let (p, q) = (self.p, self.vertices.saturating_sub(1));
        p % 4 == 1 && is_prime(p) && is_prime(q) && q != p && (q as u64).pow(2) > 4 * p as u64
    }

    pub(super) fn degree(self) -> usize {
        self.p + 1
    }

    /// The ways to write p as four squares, of which the first is odd and of a positive number.
    fn quaternions(self) -> Vec<[i64; 4]> {
        let p = self.p as i64;
        let evens = || (-p.isqrt()..=p.isqrt()).filter(|number| number % 2 == 0);
        let triples =
            evens().flat_map(|b| evens().flat_map(move |c| evens().map(move |d| [b, c, d])));
        let completed = |[b, c, d]: [i64; 3]| {
            let rest = p - b * b - c * c - d * d;
            let a = rest.checked_isqrt()?;
            (a * a == rest).then_some([a, b, c, d])
        };
        triples.filter_map(completed).collect()
    }

    /// Where each edge ends. Edge j of the left vertex z is z·degree + j, and is edge j of its right vertex too.
    pub(super) fn ends(self) -> Vec<usize> {
        let q = self.vertices as i64 - 1;
        let mut inverses = vec![1; q as usize];
        let mut roots = vec![None; q as usize];
        for z in 0..q {
            roots[(z * z % q) as usize].get_or_insert(z);
            if z > 1 {
                inverses[z as usize] = (q - q / z) * inverses[(q % z) as usize] % q;
            }
        }
        let solved = (0..q).find_map(|x| Some((x, roots[(q - 1 - x * x % q) as usize]?)));
        let (x, y) = solved.expect("−1 is a sum of two squares modulo a prime");
        let matrix = |[a, b, c, d]: [i64; 4]| {
            let entries = [
                a + b * x + d * y,
                c - b * y + d * x,
                -c - b * y + d * x,
                a - b * x - d * y,
            ];
            entries.map(|entry| entry.rem_euclid(q))
        };
        let matrices: Vec<_> = self.quaternions().into_iter().map(matrix).collect();

        // The number q stands for the point at infinity.
        let image = |z: i64, [a, b, c, d]: [i64; 4]| {
            let (above, below) = if z == q {
                (a, c)
            } else {
                ((a * z + b) % q, (c * z + d) % q)
            };
            if below == 0 {
                q
            } else {
                above * inverses[below as usize] % q
            }
        };
        let ends_of = |z| {
            let edges = matrices.iter().enumerate();
            edges.map(move |(edge, &matrix)| image(z, matrix) as usize * self.degree() + edge)
        };
        (0..=q).flat_map(ends_of).collect()
    }
}
