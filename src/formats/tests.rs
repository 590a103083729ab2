//! Round trips, typed variants and damaged input, for every text format.

use super::{Format, parse, write};
use crate::{
    base::random::{Random, seeded},
    scheme::{Factor, Ring, Scheme, Shape, coefficient, examples::strassen},
};
use itertools::iproduct;
use rand::{RngExt, seq::IndexedRandom};

fn formats() -> impl Iterator<Item = Format> + Clone {
    Format::NAMES.iter().map(|name| name.parse().unwrap())
}

/// Not a valid scheme, which no format cares about. Every entry is used, so `.exp` can tell the shape.
fn random_scheme(random: &mut Random) -> Scheme {
    let shape = Shape::of(std::array::from_fn(|_| random.random_range(1..=4)));
    let values = ["0", "0", "0", "1", "-1", "2", "-1/2", "7/3", "123456789012345678901234567890"];
    let mut form = |factor| {
        coefficient::sparse(
            (0..shape.entries(factor)).map(|_| coefficient::parse(values.choose(random).unwrap()).unwrap()),
        )
    };
    let products = (0..4).map(|_| Factor::ALL.map(&mut form)).chain(Scheme::naive(shape).products().to_vec());
    Scheme::new(shape, products.collect()).without_zero_products()
}

#[test]
fn every_format_gives_back_what_was_written() {
    let mut random = seeded(1);
    for (_, format) in iproduct!(0..40, formats()) {
        let scheme = random_scheme(&mut random);
        let text = write(&scheme, Ring::Rational, format).unwrap();
        assert_eq!(parse(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}")).scheme, scheme, "{text}");
    }
}

#[test]
fn a_file_as_people_save_it_reads_like_the_clean_one() {
    let scheme = strassen().sum(&Scheme::naive(Shape::of([2, 2, 1])), 2);
    let changes: [fn(&str) -> String; 9] = [
        |text| format!("\u{feff}{text}"),
        |text| text.replace('\n', "\r\n"),
        |text| format!("\n\n{}", text.replace('\n', "\n\n")),
        |text| text.replace('\n', "  # a remark\n"),
        |text| format!("Strassen's scheme, 2x2x3 (11 products)\n{text}"),
        |text| text.to_uppercase(),
        |text| text.replace("-1", "\u{2212}1").replace("-a", "\u{2212}a"),
        |text| text.replace("-1", "-1.0"),
        |text| text.replace(' ', "\t").trim_end().into(),
    ];
    for (format, change) in iproduct!(formats(), changes) {
        let text = change(&write(&scheme, Ring::Ternary, format).unwrap());
        let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), &wide] {
            assert_eq!(parse(bytes).unwrap_or_else(|error| panic!("{error}\n{text}")).scheme, scheme, "{text}");
        }
    }
}

#[test]
fn the_other_convention_for_c_is_recognised() {
    for (scheme, format) in iproduct!([strassen(), strassen().sum(&strassen(), 2)], formats()) {
        let (shape, products) = (scheme.shape(), scheme.products().to_vec());
        let on_c = matches!(format, Format::Json | Format::BensonBallard | Format::Sms);
        let mistaken = if on_c {
            Scheme::new(shape, scheme.trace_products())
        } else {
            Scheme::from_trace_products(shape, products)
        };
        let loaded = parse(write(&mistaken, Ring::Ternary, format).unwrap().as_bytes()).unwrap();
        assert_eq!((loaded.scheme.verify(), loaded.with_c_the_other_way()), (None, scheme));
    }
    assert_eq!(parse(b"a11*b11*c11\na11*b12*c12\n").unwrap().scheme.shape(), Shape::of([1, 1, 2]));
}

#[test]
fn the_scalars_of_a_line_are_multiplied_together() {
    for line in ["(-3*(a11))*(2b11)*(-c11)/6", "-(a11 (-b11) c11)", "+a[1,1]*b_1_1*c1_1;", "(a11+a11)*b11*1/2*c11"] {
        assert_eq!(parse(line.as_bytes()).unwrap().scheme.verify(), Some(Ring::Ternary), "{line}");
    }
}

#[test]
fn what_is_ambiguous_approximate_or_too_large_is_refused_with_its_cause() {
    let deep = format!("{}a11*b11*c11", "(".repeat(100_000));
    let cyclic_sums = r#"{"n":[1,1,1],"u_fresh":[[{"index":1,"value":1}]],"u":[[]],"v":[[]],"w":[[]]}"#;
    for (text, cause) in [
        ("a11*b11*c11\na11*b110*c11", "line 2: the index `110` is ambiguous"),
        ("a11*b11*c11\n0.333*a11*b11*c11", "line 2: `0.333` looks approximate"),
        ("a11*b11*c11\n(a11+b11)*c11", "line 2: a sum mixes"),
        ("a11*b11*c11/0", "line 1: a divisor"),
        ("1 0\n#\n1 x\n#\n1 0", "line 3: `x` is not an integer"),
        ("{{{{1}}, {{1}},\n{{Sqrt[3]}}}}", "line 2: `sqrt` is not an integer"),
        ("{{{{1}}, {{1}}, {{1}}}", "cut short"),
        ("{\"shape\":[1,1,1],\"u\":[[1]],\n\"v\":[[0.1]],\"w\":[[1]]}", "line 2"),
        ("{\"format\":\"fmm-sat/scheme/2\"}", "this release reads"),
        ("1 1 R\n1 1 1\n", "cut short"),
        ("999999999999 1 R\n0 0 0\n999999999999 1 R\n0 0 0\n1 999999999999 R\n0 0 0", "limit"),
        ("a999_999*b999_999*c999_999", "too large"),
        (&deep, "nest deeper"),
        (&"1 ".repeat(9_000_000), "nonzero digits"),
        (cyclic_sums, "depends on itself"),
        ("", "no scheme"),
    ] {
        let error = parse(text.as_bytes()).err().unwrap_or_else(|| panic!("{text}")).to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_pickle_that_calls_anything_else_is_refused() {
    let header = b"{'descr': '|O', 'fortran_order': False, 'shape': (3,), }\n";
    let array = [b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header, b"\x80\x03cbuiltins\nprint\n)R."].concat();
    assert!(parse(&array).err().unwrap().to_string().contains("builtins.print"));
}

#[test]
fn damaged_files_never_panic_and_never_pass_as_another_valid_scheme_cut_short() {
    let mut random = seeded(1);
    for format in formats() {
        let clean = write(&strassen(), Ring::Ternary, format).unwrap().into_bytes();
        for length in 0..clean.len() {
            let valid =
                parse(&clean[..length]).ok().map(|loaded| loaded.scheme).filter(|scheme| scheme.verify().is_some());
            assert!(valid.is_none_or(|scheme| scheme == strassen()), "{format} cut at {length}");
            let mut damaged = clean.clone();
            damaged[length] = *b"0129-/(){}[],\n#\"\xe2".choose(&mut random).unwrap();
            let _ = parse(&damaged).map(|loaded| loaded.scheme.verify());
        }
    }
}
