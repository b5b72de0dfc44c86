#include "metadata/xml.h"

#include <ctype.h>

static span between(uint8_t *start, const uint8_t *end)
{
    return (span){start, (size_t)(end - start)};
}

static bool skip_past(span *rest, span end)
{
    size_t at = span_find(*rest, end);
    bool found = at < rest->size;
    *rest = span_after(*rest, at + end.size);
    return found;
}

span xml_trim(span text)
{
    while (text.size > 0 && isspace(text.data[0]))
        text = span_after(text, 1);
    while (text.size > 0 && isspace(text.data[text.size - 1]))
        text.size--;
    return text;
}

/* `rest` follows a '<'. */
static bool skip_what_is_no_tag(span *rest)
{
    if (skip_prefix(rest, TEXT("!--")))
        skip_past(rest, TEXT("-->"));
    else if (skip_prefix(rest, TEXT("![CDATA[")))
        skip_past(rest, TEXT("]]>"));
    else if (skip_prefix(rest, TEXT("?")) || skip_prefix(rest, TEXT("!")))
        skip_past(rest, TEXT(">"));
    else
        return false;
    return true;
}

/* Of the '>' that is not in an attribute's value; the size if there is none. */
static size_t find_tag_end(span text)
{
    size_t at = 0;
    for (uint8_t quote = 0; at < text.size && (quote || text.data[at] != '>'); at++) {
        if (text.data[at] == quote)
            quote = 0;
        else if (!quote && (text.data[at] == '"' || text.data[at] == '\''))
            quote = text.data[at];
    }
    return at;
}

bool xml_next_tag(span *rest, xml_tag *tag)
{
    do {
        if (!skip_past(rest, TEXT("<")))
            return false;
    } while (skip_what_is_no_tag(rest));
    span inside = {rest->data, find_tag_end(*rest)};
    if (inside.size == rest->size)
        return false;
    *rest = span_after(*rest, inside.size + 1);
    tag->whole = between(inside.data - 1, rest->data);
    tag->opens = !skip_prefix(&inside, TEXT("/"));
    bool empty = inside.size > 0 && inside.data[inside.size - 1] == '/';
    inside.size -= empty;
    tag->closes = empty || !tag->opens;
    tag->name = (span){inside.data, 0};
    while (tag->name.size < inside.size && !isspace(inside.data[tag->name.size]))
        tag->name.size++;
    tag->attributes = span_after(inside, tag->name.size);
    return true;
}

bool xml_next_attribute(span *rest, xml_node *attribute)
{
    uint8_t *start = rest->data;
    if (!skip_past(rest, TEXT("=")))
        return false;
    attribute->name = xml_trim(between(start, rest->data - 1));
    *rest = xml_trim(*rest);
    span quote = {rest->data, 1};
    if (!skip_prefix(rest, TEXT("\"")) && !skip_prefix(rest, TEXT("'")))
        return false;
    if (!skip_past(rest, quote))
        return false;
    attribute->value = between(quote.data + 1, rest->data - 1);
    attribute->whole = between(attribute->name.data, rest->data);
    return true;
}

bool xml_finish_element(span *rest, const xml_tag *start, xml_node *element)
{
    *element = (xml_node){.name = start->name, .value = {rest->data, 0}};
    for (size_t depth = !start->closes; depth > 0;) {
        xml_tag tag;
        if (!xml_next_tag(rest, &tag))
            return false;
        depth = depth + tag.opens - tag.closes;
        element->value = between(element->value.data, tag.whole.data);
    }
    element->whole = between(start->whole.data, rest->data);
    return true;
}

bool xml_is_named(span name, const char *local)
{
    span after_prefix = name;
    return spans_equal(skip_past(&after_prefix, TEXT(":")) ? after_prefix : name,
                       span_of_string(local));
}
