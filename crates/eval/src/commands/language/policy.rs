//! `cmake_minimum_required`, `cmake_policy` and `cmake_diagnostic`.

use bstr::ByteSlice;
use model::{Name, Policy, PolicyStatus, Value, Version, name};

use crate::Keywords;
use crate::interpreter::{Action, CATEGORIES, Interpreter, Outcome};

pub(super) const MINIMUM: Keywords =
    Keywords { flags: &["FATAL_ERROR"], single: &["VERSION"], multi: &[] };
pub(super) const POLICY: Keywords = Keywords {
    flags: &["PUSH", "POP", "NEW", "OLD"],
    single: &["VERSION"],
    multi: &["SET", "GET"],
};
pub(super) const DIAGNOSTIC: Keywords = Keywords {
    flags: &["PUSH", "POP", "RECURSE", "NO_RECURSE"],
    single: &[],
    multi: &["SET", "PROMOTE", "DEMOTE", "GET"],
};

const ACTIONS: [(&str, Action); 4] = [
    ("IGNORE", Action::Ignore),
    ("WARN", Action::Warn),
    ("SEND_ERROR", Action::SendError),
    ("FATAL_ERROR", Action::FatalError),
];

/// The oldest version whose policies CMake 4 still has.
const OLDEST: Version = Version::new(3, 5, 0);

pub(super) fn cmake_minimum_required(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let parsed = MINIMUM.parse(arguments);
    if let Some(section) = parsed.missing_values().next() {
        return Err(it.bad_at(section.word, "needs a version after `VERSION`"));
    }
    if let Some(range) = parsed.single("VERSION") {
        let lowest = range.find("...").map_or(range.clone(), |at| range.slice(0..at));
        it.set(name!("CMAKE_MINIMUM_REQUIRED_VERSION"), lowest);
        set_policy_version(it, range)?;
    }
    // A project that knows of a newer CMake may use options that this one does not have.
    let newest =
        parsed.single("VERSION").and_then(|range| Version::parse(range.rsplit_str("...").next()?));
    match parsed
        .unparsed
        .first()
        .filter(|_| newest.is_none_or(|newest| newest <= it.cmake_version()))
    {
        Some(stray) => Err(it
            .bad_at(stray, format_args!("does not know `{stray}`; write `VERSION` and a version"))),
        None => Ok(()),
    }
}

fn set_policy_version(it: &mut Interpreter, range: &Value) -> Outcome {
    let version = |text: &[u8]| {
        Version::parse(text).ok_or_else(|| {
            it.bad_at(
                range,
                format_args!("needs a version such as 3.25 or 3.15...4.0, and not `{range}`"),
            )
        })
    };
    let (lowest, highest) = match range.split_once_str("...") {
        Some((lowest, highest)) => (version(lowest)?, version(highest)?),
        None => (version(range)?, version(range)?),
    };
    if highest < lowest {
        return Err(it.bad_at(range, format_args!("has the range `{range}` the wrong way round")));
    }
    let cmake = it.cmake_version();
    let floor = it
        .peek(name!("CMAKE_POLICY_VERSION_MINIMUM"))
        .filter(|floor| !floor.is_empty() && cmake.major >= 4);
    let floor = floor.map(|floor| {
        Version::parse(&floor).ok_or_else(|| {
            it.bad(format_args!(
                "cannot read `{floor}`, the value of `CMAKE_POLICY_VERSION_MINIMUM`, as a version"
            ))
        })
    });
    let wanted = highest.max(floor.transpose()?.unwrap_or_default());
    // Both are reported, and then passed over, so that the rest is evaluated as it was meant.
    if lowest > cmake && it.settings().cmake.is_some() {
        let problem =
            it.complaint(format_args!("asks for CMake {lowest}, but the installed one is {cmake}"));
        it.report(
            problem.at(range.written()).help("install a newer CMake, or set `cmakePath` to one"),
        );
    } else if wanted < OLDEST && cmake.major >= 4 && it.settings().cmake.is_some() {
        let problem = it.complaint(format_args!(
            "asks for the policies of CMake {highest}, which CMake {cmake} no longer has"
        ));
        it.report(
            problem
                .at(range.written())
                .help("name 3.5 or later, or pass `-DCMAKE_POLICY_VERSION_MINIMUM=3.5`"),
        );
    }
    let mut policies = model::Policies::default();
    for policy in Policy::known_to(cmake) {
        let is_required = cmake.major >= 4 && policy <= Policy::LAST_REMOVED;
        let status = if is_required || policy.introduced().is_some_and(|version| version <= wanted)
        {
            PolicyStatus::New
        } else {
            default_status(it, policy)?
        };
        policies.set(policy, status);
    }
    it.change_policies(|current| *current = policies);
    Ok(())
}

fn default_status(it: &mut Interpreter, policy: Policy) -> Outcome<PolicyStatus> {
    static DEFAULTS: std::sync::LazyLock<Vec<Name>> = std::sync::LazyLock::new(|| {
        Policy::known_to(Version::MODELLED)
            .map(|policy| Name::new(format!("CMAKE_POLICY_DEFAULT_{policy}")))
            .collect()
    });
    let variable = DEFAULTS[usize::from(policy.0)];
    match it.peek(variable).unwrap_or_default().bytes() {
        b"NEW" => Ok(PolicyStatus::New),
        b"OLD" => Ok(PolicyStatus::Old),
        b"" => Ok(PolicyStatus::Unset),
        other => Err(it.bad(format_args!(
            "needs `{variable}` to be NEW, OLD or empty, and not `{}`",
            other.as_bstr()
        ))),
    }
}

pub(super) fn cmake_policy(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [verb, rest @ ..] = arguments else {
        return Err(it.bad("needs `VERSION`, `SET`, `GET`, `PUSH` or `POP`"));
    };
    let known = |it: &mut Interpreter, id: &Value| {
        let policy = Policy::parse(id).filter(|&policy| it.has_policy(policy));
        policy.ok_or_else(|| {
            it.bad_at(id, format_args!("knows no policy `{id}`; guard it with `if(POLICY ...)`"))
        })
    };
    match (verb.bytes(), rest) {
        // CMake before 3.18 wrote this into every exported package, so it is still let through.
        (b"VERSION", [range])
            if range.is("2.6") && it.cmake_version().major >= 4 && it.has_pushed_policies() =>
        {
            set_policy_version(it, &range.derive(OLDEST.to_string()))?;
        }
        (b"VERSION", [range]) => set_policy_version(it, range)?,
        (b"PUSH", []) => it.push_policies(),
        (b"POP", []) if it.pop_policies() => {}
        (b"POP", []) => {
            return Err(it.bad("has a `POP` with no `PUSH` in the same file or function"));
        }
        (b"SET", [id, behaviour]) => {
            let status = match behaviour.bytes() {
                b"NEW" => PolicyStatus::New,
                b"OLD" => PolicyStatus::Old,
                _ => {
                    return Err(it.bad_at(
                        behaviour,
                        format_args!("needs `NEW` or `OLD`, and not `{behaviour}`"),
                    ));
                }
            };
            let policy = known(it, id)?;
            if status == PolicyStatus::Old
                && policy <= Policy::LAST_REMOVED
                && it.cmake_version().major >= 4
            {
                return Err(it.bad_at(
                    behaviour,
                    format_args!(
                        "cannot set {policy} to `OLD`: CMake 4 no longer has that behaviour"
                    ),
                ));
            }
            it.change_policies(|policies| policies.set(policy, status));
        }
        (b"GET", [id, variable] | [id, variable, _]) => {
            let policy = known(it, id)?;
            let policies = if rest.get(2).is_some_and(|scope| scope.is("PARENT_SCOPE")) {
                it.callers_policies()
            } else {
                it.policies()
            };
            let text = match policies.status(policy) {
                PolicyStatus::New => "NEW",
                PolicyStatus::Old => "OLD",
                PolicyStatus::Unset => "",
            };
            it.set_computed(variable.name(), text);
        }
        // CMake's modules use these to raise its own warning about a policy.
        (b"GET_WARNING", [id, variable]) => {
            it.set_computed(variable.name(), format!("policy {id} is not set"))
        }
        (b"ISSUE_WARNING", [_, ..]) => {}
        (b"VERSION" | b"PUSH" | b"POP" | b"SET" | b"GET", _) => {
            return Err(
                it.bad_at(verb, format_args!("has the wrong number of arguments for `{verb}`"))
            );
        }
        _ => {
            return Err(it.bad_at(
                verb,
                format_args!("needs `VERSION`, `SET`, `GET`, `PUSH` or `POP`, and not `{verb}`"),
            ));
        }
    }
    Ok(())
}

pub(super) fn cmake_diagnostic(it: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let [verb, rest @ ..] = arguments else {
        return Err(it.bad("needs `SET`, `PROMOTE`, `DEMOTE`, `GET`, `PUSH` or `POP`"));
    };
    let row = |it: &Interpreter, category: &Value| {
        let row = CATEGORIES.iter().position(|(name, ..)| category.is(name));
        row.ok_or_else(|| it.bad_at(category, format_args!("knows no category `{category}`")))
    };
    match (verb.bytes(), rest) {
        (b"PUSH", []) => it.push_actions(),
        (b"POP", []) if it.pop_actions() => {}
        (b"POP", []) => {
            return Err(it.bad("has a `POP` with no `PUSH` in the same file or function"));
        }
        (b"GET", [category, variable]) => {
            let action = it.actions().0[row(it, category)?];
            it.set_computed(variable.name(), ACTIONS[action as usize].0);
        }
        (b"SET" | b"PROMOTE" | b"DEMOTE", [category, action] | [category, action, _]) => {
            let chosen = row(it, category)?;
            let Some(&(_, action)) = ACTIONS.iter().find(|(name, _)| action.is(name)) else {
                return Err(it.bad_at(
                    action,
                    format_args!(
                        "needs IGNORE, WARN, SEND_ERROR or FATAL_ERROR, and not `{action}`"
                    ),
                ));
            };
            let recurses = match rest.get(2) {
                None => !verb.is("SET"),
                Some(option) if option.is("RECURSE") || option.is("NO_RECURSE") => {
                    option.is("RECURSE")
                }
                Some(stray) => {
                    return Err(
                        it.bad_at(stray, format_args!("does not know the option `{stray}`"))
                    );
                }
            };
            it.change_actions(|actions| {
                for (row, (current, (_, parent, _))) in
                    actions.0.iter_mut().zip(CATEGORIES).enumerate()
                {
                    if row == chosen
                        || (recurses && parent.is_some_and(|parent| category.is(parent)))
                    {
                        *current = match verb.bytes() {
                            b"PROMOTE" => action.max(*current),
                            b"DEMOTE" => action.min(*current),
                            _ => action,
                        };
                    }
                }
            });
        }
        _ => return Err(it.bad_at(verb, format_args!("cannot use `{verb}` with these arguments"))),
    }
    Ok(())
}
