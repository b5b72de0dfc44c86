/* Finds tags and attributes where they lie, so that XMP can be edited in place and otherwise stay
 * byte for byte as it was. Nothing is validated, and entities are not expanded. */
#ifndef CLI_METADATA_XML_H
#define CLI_METADATA_XML_H

#include "span.h"

typedef struct xml_tag {
    span whole, name, attributes;
    bool opens, closes; /* both for <empty/> */
} xml_tag;

/* An attribute, or an element with its content. */
typedef struct xml_node {
    span whole, name, value;
} xml_node;

/* These step `rest` past what they find, and return false if there is no more. */
bool xml_next_tag(span *rest, xml_tag *tag);
bool xml_next_attribute(span *rest, xml_node *attribute);

/* `start` is the opening tag that was found last. */
bool xml_finish_element(span *rest, const xml_tag *start, xml_node *element);

/* Whether the name is `local`, after any prefix. */
bool xml_is_named(span name, const char *local);

span xml_trim(span text);

#endif
