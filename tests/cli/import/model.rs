//! DMN files, built from short descriptions.

use super::File;

/// As [`dmn`], saved by Camunda's editor for this `platform`.
pub fn camunda(platform: &str, elements: &[&str]) -> File {
    let start =
        format!(r#"<definitions exporter="Camunda Modeler" executionPlatform="{platform}">"#);
    File::new("m.dmn", format!("{start}\n{}\n</definitions>", elements.join("\n")))
}

/// A function of parameters written as `name` or `name : type`.
pub fn knowledge(name: &str, parameters: &[&str], logic: &str) -> String {
    let parameter = |written: &&str| {
        let (name, ty) = written.split_once(" : ").unwrap_or((written, ""));
        format!(r#"<formalParameter name="{name}" typeRef="{ty}"/>"#)
    };
    let parameters: String = parameters.iter().map(parameter).collect();
    format!(
        r#"<businessKnowledgeModel id="{name}" name="{name}"><encapsulatedLogic>{parameters}{logic}</encapsulatedLogic></businessKnowledgeModel>"#
    )
}

/// A model whose elements start on line 2.
pub fn dmn(elements: &[&str]) -> File {
    let namespace = "https://www.omg.org/spec/DMN/20191111/MODEL/";
    let elements = elements.join("\n");
    File::new("m.dmn", format!("<definitions xmlns=\"{namespace}\">\n{elements}\n</definitions>"))
}

pub fn text(tag: &str, feel: &str) -> String {
    let feel = feel.replace('&', "&amp;").replace('<', "&lt;");
    format!("<{tag}><text>{feel}</text></{tag}>")
}

pub fn input(name: &str, ty: &str) -> String {
    format!(
        r#"<inputData id="{name}" name="{name}"><variable name="{name}" typeRef="{ty}"/></inputData>"#
    )
}

/// It requires the elements with these ids. That of a decision is its name with `_` for spaces.
pub fn decision(name: &str, required: &[&str], logic: &str) -> String {
    let requirement = |id: &&str| {
        format!(
            r##"<informationRequirement><requiredDecision href="#{id}"/></informationRequirement>"##
        )
    };
    let (id, required): (_, String) =
        (name.replace(' ', "_"), required.iter().map(requirement).collect());
    format!(r#"<decision id="{id}" name="{name}">{required}{logic}</decision>"#)
}

pub fn literal(feel: &str) -> String {
    text("literalExpression", feel)
}

/// A table of one line for the header and one for each rule, each as `a | b => c | d`.
///
/// A heading is `name : type : allowed values : default`, of which only the name is needed.
pub fn table(attributes: &str, lines: &[&str]) -> String {
    let cells = |line: &str, side: usize| -> Vec<String> {
        line.split("=>").nth(side).unwrap().split('|').map(|cell| cell.trim().to_owned()).collect()
    };
    let part =
        |heading: &str, index| heading.split(" : ").nth(index).unwrap_or("").trim().to_owned();
    let mut xml = format!("<decisionTable {attributes}>");
    for heading in cells(lines[0], 0) {
        let typed = format!(r#"<inputExpression typeRef="{}">"#, part(&heading, 1));
        let expression =
            text("inputExpression", &part(&heading, 0)).replacen("<inputExpression>", &typed, 1);
        xml += &format!("<input>{expression}{}</input>", text("inputValues", &part(&heading, 2)));
    }
    for heading in cells(lines[0], 1) {
        let [name, ty, allowed, default] = [0, 1, 2, 3].map(|index| part(&heading, index));
        let inner = text("outputValues", &allowed) + &text("defaultOutputEntry", &default);
        xml += &format!(r#"<output name="{name}" typeRef="{ty}">{inner}</output>"#);
    }
    for rule in &lines[1..] {
        xml += "\n<rule>";
        xml.extend(cells(rule, 0).iter().map(|cell| text("inputEntry", cell)));
        xml.extend(cells(rule, 1).iter().map(|cell| text("outputEntry", cell)));
        xml += "</rule>";
    }
    xml + "</decisionTable>"
}

/// A model of one decision, `D`, whose first rule is on line 3.
pub fn one_table(attributes: &str, lines: &[&str]) -> File {
    dmn(&[&decision("D", &[], &table(attributes, lines))])
}
