//! One suite of laws for every kind of field, and a comparison with num-bigint.

use lincirc_formats::{Element, ErrorKind, Field, Vector};
use num_bigint::BigUint;
use rand_chacha::{
    ChaCha8Rng,
    rand_core::{Rng, SeedableRng},
};

const FIELDS: [&str; 23] = [
    "2",
    "3",
    "65537",
    "babybear",
    "2^31-1",
    "2^32-5",
    "2^61-1",
    "goldilocks",
    "2^64-59",
    "2^64+13",
    "bn254",
    "2^256-189",
    "4",
    "2^8",
    "2^8:0x11d",
    "2^9",
    "2^64",
    "2^127",
    "2^128",
    "3^5",
    "7^45",
    "goldilocks^3",
    "(2^127-1)^2",
];

fn big(element: Element) -> BigUint {
    element.to_string().parse().unwrap()
}

/// The extremes, and then random elements.
fn samples(field: &Field) -> Vec<Element> {
    let order = big(field.order());
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let drawn = (0..7).map(|_| BigUint::new((0..10).map(|_| random.next_u32()).collect()));
    let values = [0u8, 1, 2]
        .map(BigUint::from)
        .into_iter()
        .chain([&order - 1u8, &order - 2u8])
        .chain(drawn);
    values
        .map(|value| (value % &order).to_string().parse().unwrap())
        .collect()
}

#[test]
fn every_field_keeps_the_laws() {
    for size in FIELDS {
        let f: Field = size.parse().unwrap();
        assert_eq!(f.to_string().parse::<Field>().unwrap(), f);
        let elements = samples(&f);
        for (index, &a) in elements.iter().enumerate() {
            assert_eq!(
                (
                    f.add(a, Element::ZERO),
                    f.mul(a, Element::ONE),
                    f.add(a, f.neg(a))
                ),
                (a, a, Element::ZERO),
                "{size}"
            );
            assert_eq!(
                f.inverse(a).map(|inverse| f.mul(a, inverse)),
                (!a.is_zero()).then_some(Element::ONE),
                "{size}"
            );
            assert_eq!(f.pow(a, f.order()), a, "{size}");
            assert_eq!(f.from_coefficients(&f.coefficients(a)), Some(a), "{size}");
            for (&b, &c) in elements.iter().zip(elements.iter().cycle().skip(index + 1)) {
                assert_eq!(
                    (f.add(a, b), f.mul(a, b)),
                    (f.add(b, a), f.mul(b, a)),
                    "{size}"
                );
                assert_eq!(f.add(f.add(a, b), c), f.add(a, f.add(b, c)), "{size}");
                assert_eq!(f.mul(f.mul(a, b), c), f.mul(a, f.mul(b, c)), "{size}");
                assert_eq!(
                    f.mul(a, f.sub(b, c)),
                    f.sub(f.mul(a, b), f.mul(a, c)),
                    "{size}"
                );
            }
        }
    }
}

#[test]
fn every_field_agrees_with_polynomials_over_big_integers() {
    for size in FIELDS {
        let f: Field = size.parse().unwrap();
        let p = big(f.characteristic());
        let e = f.degree();
        let digits = |element: Element| {
            (0..e as u32)
                .map(|place| big(element) / p.pow(place) % &p)
                .collect::<Vec<_>>()
        };
        let value = |digits: &[BigUint]| {
            digits
                .iter()
                .rev()
                .fold(BigUint::ZERO, |value, digit| value * &p + digit % &p)
        };
        for pair in samples(&f).windows(2) {
            let a = digits(pair[0]);
            let b = digits(pair[1]);
            let mut product = vec![BigUint::ZERO; 2 * e - 1];
            (0..e * e)
                .for_each(|index| product[index / e + index % e] += &a[index / e] * &b[index % e]);
            for top in (e..2 * e - 1).rev() {
                let negated = &p - &product[top] % &p;
                (0..e).for_each(|place| {
                    product[top - e + place] += &negated * big(f.modulus()[place])
                });
            }
            assert_eq!(big(f.mul(pair[0], pair[1])), value(&product[..e]), "{size}");
            assert_eq!(
                big(f.add(pair[0], pair[1])),
                value(&a.iter().zip(&b).map(|(a, b)| a + b).collect::<Vec<_>>()),
                "{size}"
            );
        }
    }
}

#[test]
fn vectors_follow_their_elements() {
    for size in FIELDS {
        let f: Field = size.parse().unwrap();
        let elements: Vec<Element> = samples(&f).into_iter().cycle().take(150).collect();
        let whole = Vector::new(&f, elements.iter().copied()).unwrap();
        assert_eq!(
            Vector::concat(
                &f,
                [
                    whole.slice(0, 3),
                    whole.slice(3, 70),
                    whole.slice(73, 0),
                    whole.slice(73, 77)
                ]
            ),
            whole
        );
        assert_eq!(whole.to_lowered(&f).from_lowered(&f).as_ref(), Some(&whole));
        let mut sum = whole.slice(1, 100);
        sum.add_scaled(&f, elements[3], &whole.slice(5, 100));
        assert!(
            (0..100).all(|index| sum.get(index)
                == f.add(elements[1 + index], f.mul(elements[3], elements[5 + index]))),
            "{size}"
        );
        assert_eq!(
            Vector::new(&f, [f.order()]).unwrap_err().kind(),
            ErrorKind::Value
        );
    }
}

#[test]
fn fields_have_their_usual_names_and_moduli() {
    let shown = |text: &str| text.parse::<Field>().unwrap().to_string();
    for text in [
        "256",
        "2^8",
        "GF(2^8)",
        "2**8",
        "0x100",
        "2^8:283",
        "2^8: X^8 + x^4 + x^3 + x + 1",
    ] {
        assert_eq!(shown(text), "2^8:x^8+x^4+x^3+x+1");
    }
    assert_eq!(shown("2^128"), "2^128:x^128+x^7+x^2+x+1");
    assert_eq!(
        (shown("F_7"), shown("15*2^27+1"), shown("Goldilocks")),
        ("7".into(), shown("babybear"), "18446744069414584321".into())
    );
}

#[test]
fn what_is_no_field_is_refused() {
    // 561 is a Carmichael number, and 3215031751 fools Miller–Rabin to the bases 2, 3, 5 and 7.
    let sizes = [
        "0",
        "1",
        "6",
        "561",
        "3215031751",
        "2^67-1",
        "2^129",
        "2^256+297",
        "3^162",
        "2^2^2",
        "9^999999999999",
        "",
        "banana",
        "1-2",
    ];
    let moduli = [
        "2^8:0x11a",
        "2^8:0x13",
        "2^4:x^4+x^2+1",
        "3^2:x^2+2",
        "3^2:2x^2+1",
        "7:x",
        "2^4:x^5+1",
    ];
    for text in sizes.into_iter().chain(moduli) {
        assert_eq!(
            text.parse::<Field>().unwrap_err().kind(),
            ErrorKind::Field,
            "{text}"
        );
    }
}

#[test]
fn the_irreducible_polynomials_are_as_many_as_gauss_counts() {
    for (p, degree, expected) in [(2u32, 8, 30), (3, 4, 18), (5, 3, 40)] {
        let monic = p.pow(degree)..2 * p.pow(degree);
        let irreducible = monic.filter(|modulus| {
            Field::new(&format!("{p}^{degree}"), Some(&modulus.to_string())).is_ok()
        });
        assert_eq!(irreducible.count(), expected);
    }
}

#[test]
fn the_usual_spellings_name_the_same_field() {
    let spellings = [
        ("bls12381", ["BLS12-381", "bls12_381", "F_bls12-381"]),
        ("bn254", ["BN-254", "bn128", "alt_bn128"]),
        ("2^31-1", ["M31", "Mersenne-31", "mersenne_31"]),
        (
            "babybear^4",
            ["baby-bear^4", "Baby Bear^4", "GF(baby_bear^4)"],
        ),
        ("koalabear", ["KoalaBear", "koala-bear", "koala_bear"]),
    ];
    for (name, others) in spellings {
        let field: Field = name.parse().unwrap();
        others
            .iter()
            .for_each(|other| assert_eq!(other.parse::<Field>().unwrap(), field));
    }
}

#[test]
fn plonky3s_moduli_go_by_name() {
    // x to the degree, as coefficients from the lowest on.
    let powers: [(&str, &[i64]); 10] = [
        ("babybear^4", &[11]),
        ("babybear^5", &[2]),
        ("babybear^8", &[11]),
        ("koalabear^4", &[3]),
        ("koalabear^5", &[1, 0, -1]),
        ("koalabear^8", &[3]),
        ("goldilocks^2", &[7]),
        ("goldilocks^3", &[1, 1]),
        ("m31^2", &[-1]),
        ("m31^3", &[5]),
    ];
    for (size, power) in powers {
        let field = Field::new(size, Some("Plonky3")).unwrap();
        let signed = |&c: &i64| match c {
            0.. => c.unsigned_abs().into(),
            _ => field.neg(c.unsigned_abs().into()),
        };
        let mut expected: Vec<Element> = power.iter().map(signed).collect();
        expected.resize(field.degree(), Element::ZERO);
        let reached = field.pow(field.characteristic(), (field.degree() as u64).into());
        assert_eq!(field.coefficients(reached), expected, "{size}");
    }
    let refusal = Field::new("babybear^2", Some("plonky3")).unwrap_err();
    assert!(refusal.to_string().contains("babybear^4"));
}

#[test]
fn a_field_that_is_too_large_is_told_the_limit_that_applies() {
    let refusal = |size: &str| size.parse::<Field>().unwrap_err().to_string();
    for size in ["2^129", "2^256", "2^300"] {
        assert!(
            refusal(size).ends_with("binary fields go up to 2^128"),
            "{size}"
        );
    }
    assert!(refusal("goldilocks^5").contains("has 320 bits"));
    assert!(refusal("1").contains("below 2"));
}
