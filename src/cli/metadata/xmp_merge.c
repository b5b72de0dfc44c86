/* A JPEG splits XMP that is too large for one segment into two packets. A PNG has room for all of
 * it, and its readers look for one. */
#include <fractile/metadata.h>
#include <stdio.h>
#include <stdlib.h>

#include "metadata/xml.h"
#include "metadata/xmp.h"

enum { MAX_DECLARATIONS = 64 };

/* The namespaces that a packet declares round its descriptions, which must move with them. */
typedef struct outer_scope {
    xml_node declarations[MAX_DECLARATIONS];
    size_t count;
} outer_scope;

static bool declare(outer_scope *scope, xml_node declaration)
{
    size_t at = 0;
    while (at < scope->count && !spans_equal(scope->declarations[at].name, declaration.name))
        at++;
    if (at == MAX_DECLARATIONS)
        return false;
    scope->declarations[at] = declaration;
    scope->count += at == scope->count;
    return true;
}

/* Steps into rdf:RDF. */
static bool enter_root(span *rest, outer_scope *scope)
{
    for (xml_tag tag; xml_next_tag(rest, &tag);) {
        for (xml_node attribute; xml_next_attribute(&tag.attributes, &attribute);)
            if (starts_with(attribute.name, TEXT("xmlns")) && !declare(scope, attribute))
                return false;
        if (xml_is_named(tag.name, "RDF"))
            return !tag.closes;
    }
    return false;
}

/* Of the tag that closes rdf:RDF; 0 if there is none. */
static size_t find_root_end(span packet)
{
    span rest = packet;
    for (xml_tag tag; xml_next_tag(&rest, &tag);)
        if (!tag.opens && xml_is_named(tag.name, "RDF"))
            return (size_t)(tag.whole.data - packet.data);
    return 0;
}

static bool has_attribute(span attributes, span name)
{
    for (xml_node attribute; xml_next_attribute(&attributes, &attribute);)
        if (spans_equal(attribute.name, name))
            return true;
    return false;
}

static bool put(FILE *merged, span bytes)
{
    return fwrite(bytes.data, 1, bytes.size, merged) == bytes.size &&
           (size_t)ftell(merged) <= FRACTILE_MAX_METADATA_SIZE;
}

static bool put_description(FILE *merged, const xml_tag *start, span whole,
                            const outer_scope *scope)
{
    size_t name_end = (size_t)(start->attributes.data - whole.data);
    bool done = put(merged, (span){whole.data, name_end});
    for (size_t i = 0; done && i < scope->count; i++)
        if (!has_attribute(start->attributes, scope->declarations[i].name))
            done = put(merged, TEXT(" ")) && put(merged, scope->declarations[i].whole);
    return done && put(merged, span_after(whole, name_end));
}

static bool put_descriptions(FILE *merged, span rest)
{
    outer_scope scope = {0};
    if (!enter_root(&rest, &scope))
        return false;
    for (xml_tag tag; xml_next_tag(&rest, &tag);) {
        if (!tag.opens)
            return true;
        xml_node description;
        if (!xml_finish_element(&rest, &tag, &description) ||
            !put_description(merged, &tag, description.whole, &scope))
            break;
    }
    return false;
}

span xmp_merge(span packet, span extension)
{
    size_t end = find_root_end(packet);
    char *text = NULL;
    size_t size = 0;
    FILE *merged = end > 0 ? open_memstream(&text, &size) : NULL;
    if (!merged)
        return (span){0};
    bool done = put(merged, (span){packet.data, end}) && put_descriptions(merged, extension) &&
                put(merged, span_after(packet, end));
    if (fclose(merged) == 0 && done && text)
        return (span){(uint8_t *)text, size};
    free(text);
    return (span){0};
}
