//! What programs may say, what they may not, and the limits on their size.

use elog::{Control, ErrorKind, Source};

use crate::{problem, solve};

const DECLARED: &str = "*link(node, node)\non(node)\nsize(weight)\n";

#[test]
fn refusals_name_the_line_and_the_cause() {
    let deep = format!("1 {}on(x)", "!(".repeat(100_000));
    let chain = format!("1 on(x){}", " <=> on(x)".repeat(40));
    let programs = [
        ("1 link(+x, y)", "per-constant weights"),
        ("#include \"more.mln\"", "directives"),
        ("1 on(x), [x != y] => on(y)", "square brackets"),
        ("node parent(node)", "functions"),
        ("1 on(parent(x))", "functions"),
        ("colour(node, hue!)", "mutually exclusive"),
        ("1 *on(x)", "`*` before an atom"),
        ("on(x) :- link(x, y).", "Datalog"),
        ("1 on(x) v x < y", "comparisons"),
        ("link(x, y) => on(x)", "needs a weight"),
        ("1 on(x).", "not both"),
        ("1e999 on(x)", "finite number"),
        ("1e30 on(x)", "make the formula hard"),
        ("1 off(x)", "`off` is not declared"),
        ("1 on(x, y)", "declared with 1"),
        ("1 on(x) v size(x)", "types `node` and `weight`"),
        ("1 on(x) v x = y", "`y` is in no atom"),
        ("w: size(w)", "of type float_"),
        ("|y| on(x) ^ on(y) <= 1", "must be a clause"),
        ("|y| link(x, y) <= 1", "open predicate"),
        ("*on(node)", "declared twice"),
        ("node = {1, ..., 99999999999}", "more than"),
        ("1 on(\"open", "does not end"),
        ("/* open", "never closed"),
        ("1 on(x) v", "end of the file"),
        (&deep, "nested more than"),
        (&chain, "literals once"),
    ];
    let evidence = [
        ("0.7 on(A)", "soft evidence"),
        ("?on(A)", "unknown"),
        ("off(A)", "not declared"),
        ("on(A) on(B)", "end of the line"),
    ];
    let programs = programs.map(|(line, cause)| {
        (
            solve(&format!("{DECLARED}{line}"), ""),
            "test.mln, line 4: ",
            cause,
        )
    });
    let evidence = evidence.map(|(line, cause)| {
        (
            solve(DECLARED, &format!("\n{line}")),
            "test.db, line 2: ",
            cause,
        )
    });
    for (result, place, cause) in programs.into_iter().chain(evidence) {
        let error = result.expect_err(cause);
        assert_eq!(error.kind(), ErrorKind::Input, "{error}");
        assert!(
            error.to_string().starts_with(place) && error.to_string().contains(cause),
            "{cause}: {error}"
        );
    }
}

#[test]
fn spellings_of_one_program_agree() {
    let spellings = [
        "1.5 !link(x, y) v !on(x) v on(y)\n-0.5 on(x)",
        "+1.5 link(x, y) ^ on(x) => on(y) // spreads\n-.5 FORALL x on(x)",
        "15e-1 link(x, y),\n  on(x) =>\n  on(y)\n/* a\nprior */ -0.5 on(v)",
        "1.5 (link(x, y)\n  => on(x)\n  => on(y))\n-0.5 !!on(x)",
    ];
    for formulas in spellings {
        let program = format!("{DECLARED}{formulas}\n");
        let saved = [
            program.clone(),
            format!("\u{feff}{}", program.replace('\n', "\r\n")),
        ];
        for program in saved {
            let world = solve(&program, "\u{feff}link(A, \"b c\")\r\non(\"A\")\r\n").unwrap();
            assert_eq!(world.true_atoms, ["on(\"b c\")", "on(A)"], "{program}");
            assert_eq!((world.objective, world.cost), (1.0, 0.5), "{program}");
        }
    }
}

#[test]
fn a_query_selects_what_is_reported() {
    let program = "n = {1, ..., 2}\nnear(n, n)\nlit(n)\n1 near(x, y) ^ lit(x)";
    let queries: [(&str, &[&str]); 3] = [
        ("lit", &["lit(1)", "lit(2)"]),
        ("near(x, x)", &["near(1, 1)", "near(2, 2)"]),
        (
            "near(2, y)\nlit(1)",
            &["lit(1)", "near(2, 1)", "near(2, 2)"],
        ),
    ];
    for (query, expected) in queries {
        let mut problem = problem(program, "");
        problem.query = Some(Source::memory("query.db", query));
        assert_eq!(problem.solve(&Control::new()).unwrap().true_atoms, expected);
    }
}

#[test]
fn a_contradiction_names_a_violated_grounding() {
    let cases = [
        (
            "link(x, y) ^ on(x) => on(y).",
            "link(A, B)\nlink(B, C)\non(A)\n!on(C)",
            "test.mln, line 4: !link(B, C) v !on(B) v on(C)",
        ),
        (
            "link(x, y) => (on(x) <=> !on(y)).",
            "link(A, B)\nlink(B, C)\nlink(C, A)",
            "test.mln, line 4: !link(",
        ),
        (
            "|x| on(x) <= 1",
            "on(A)\non(B)",
            "test.mln, line 4: at most 1 true atoms, over all x, in on(x)",
        ),
        (
            "",
            "on(A)\n!on(A)",
            "test.db, line 2: the evidence says that on(A) is both",
        ),
    ];
    for (formula, evidence, expected) in cases {
        let error = solve(&format!("{DECLARED}{formula}"), evidence).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Conflict);
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_huge_cross_product_is_counted_but_never_listed() {
    let program = "n = {1, ..., 10000}\nnear(n, n)\n0.5 near(x, y) ^ near(y, z) => near(x, z)\n-0.25 near(x, y)";
    let mut problem = problem(program, "near(1, 2)\nnear(2, 3)");
    let world = problem.solve(&Control::new()).unwrap();
    assert_eq!(world.true_atoms, ["near(1, 2)", "near(1, 3)", "near(2, 3)"]);
    // The evidence settles the groundings whose conclusion it states.
    assert_eq!(world.objective, 0.5 * (1e12 - 2e4) - 0.25);

    (problem.cpi, problem.max_literals) = (false, 20_000);
    let error = problem.solve(&Control::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(
        error.to_string().contains("passes 20000 literals"),
        "{error}"
    );
}

#[test]
fn consequences_that_harm_nothing_need_no_rows() {
    let program = "*link(n, n)\nsource(n)\nreached(n)\n1 source(N0)\nsource(x) => reached(x).\nreached(x) ^ link(x, y) => reached(y).\n";
    let links: String = (0..20_000)
        .map(|n| format!("link(N{n}, N{})\n", n + 1))
        .collect();
    let world = solve(program, &links).unwrap();
    assert_eq!((world.true_atoms.len(), world.constraints), (20_002, 0));
    let world = solve(&format!("{program}-2 reached(N2000)"), &links).unwrap();
    assert_eq!((world.true_atoms.len(), world.cost), (0, 1.0));
}
