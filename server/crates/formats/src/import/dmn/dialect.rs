//! Which tool a model was made for.

use super::Element;
use crate::import::Dialect;
use crate::import::xml::attribute;

/// The namespace of the attributes that `tl export` adds.
const EXPORT: &str = "urn:tl:export";

pub(super) fn of(root: Element<'_>) -> Dialect {
    let said = |name| attribute(root, name).unwrap_or_default().to_lowercase();
    let (exporter, namespace) = (said("exporter"), said("namespace"));
    let names = |part: &str| root.namespaces().any(|declared| declared.uri().contains(part));
    if is_exported(root) {
        Dialect::Standard
    } else if said("executionPlatform").contains("cloud") || names("camunda.org/schema/zeebe") {
        Dialect::Camunda8
    } else if exporter.contains("camunda")
        || namespace.contains("camunda.org")
        || names("camunda.org")
    {
        Dialect::Camunda7
    } else {
        Dialect::Standard
    }
}

/// Whether it was made for Flowable, or for Activiti, from which that descends.
pub(super) fn is_flowable(root: Element<'_>) -> bool {
    let declared = root.namespaces().map(|declared| declared.uri());
    let mut addresses = declared.chain(attribute(root, "namespace"));
    addresses.any(|it| it.contains("flowable.org") || it.contains("activiti.org"))
}

pub(crate) fn is_exported(root: Element<'_>) -> bool {
    root.namespaces().any(|declared| declared.uri() == EXPORT)
}

/// A model that was exported from TL keeps TL's types, unless it had been DMN before.
pub(super) fn passes_null(root: Element<'_>) -> bool {
    !is_exported(root) || exported(root, "nulls") == Some("dmn")
}

/// What `tl export` noted on an element, since DMN has no place for it.
pub(super) fn exported<'xml>(element: Element<'xml>, name: &str) -> Option<&'xml str> {
    element.attribute((EXPORT, name))
}
