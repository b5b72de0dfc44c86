#include "metadata/xmp.h"

#include <string.h>

#include "metadata/exif.h"
#include "metadata/xml.h"
#include "problem.h"

/* Packets bind one prefix to a namespace. The bound keeps a hostile one from costing much. */
enum { MAX_PREFIXES = 4 };

/* The properties of a namespace whose names begin in a certain way. */
typedef struct property_name {
    const char *uri, *usual_prefix, *start;
} property_name;

#define ADOBE "http://ns.adobe.com/"
#define GOOGLE "http://ns.google.com/photos/"

static const property_name orientation_name = {ADOBE "tiff/1.0/", "tiff", "Orientation"};
static const property_name thumbnails_name = {ADOBE "xap/1.0/", "xmp", "Thumbnails"};
static const property_name extension_name = {ADOBE "xmp/note/", "xmpNote", "HasExtendedXMP"};

static const property_name ink_names[] = {
    {ADOBE "photoshop/1.0/", "photoshop", "ColorMode"},
    {ADOBE "photoshop/1.0/", "photoshop", "ICCProfile"},
};

static const property_name attachment_names[] = {
    {ADOBE "hdr-gain-map/1.0/", "hdrgm", ""},
    {"http://ns.apple.com/HDRGainMap/1.0/", "HDRGainMap", ""},
    {GOOGLE "1.0/camera/", "GCamera", "MotionPhoto"},
    {GOOGLE "1.0/camera/", "GCamera", "MicroVideo"},
    {GOOGLE "1.0/container/", "Container", ""},
    {GOOGLE "1.0/container/item/", "Item", ""},
    {GOOGLE "dd/1.0/device/", "Device", "Container"},
    {GOOGLE "dd/1.0/device/", "Device", "Cameras"},
};

/* Visits only top-level properties: nested ones may describe another picture. */
typedef struct property_search {
    span rest, attributes;
    bool in_description;
    span start;
    span prefixes[MAX_PREFIXES];
    size_t prefix_count;
} property_search;

/* Goes through every attribute of every tag. */
static bool next_declaration(span *rest, span *attributes, const char *uri, xml_node *declaration)
{
    for (;;) {
        while (xml_next_attribute(attributes, declaration))
            if (spans_equal(declaration->value, span_of_string(uri)) &&
                skip_prefix(&declaration->name, TEXT("xmlns:")) && declaration->name.size > 0)
                return true;
        xml_tag tag;
        if (!xml_next_tag(rest, &tag))
            return false;
        *attributes = tag.attributes;
    }
}

static void add_prefix(property_search *search, span prefix)
{
    for (size_t i = 0; i < search->prefix_count; i++)
        if (spans_equal(search->prefixes[i], prefix))
            return;
    if (search->prefix_count < MAX_PREFIXES)
        search->prefixes[search->prefix_count++] = prefix;
}

static property_search begin_search(span packet, const property_name *name)
{
    property_search search = {.rest = packet, .start = span_of_string(name->start)};
    span attributes = {0};
    for (xml_node declaration; next_declaration(&packet, &attributes, name->uri, &declaration);)
        add_prefix(&search, declaration.name);
    if (search.prefix_count == 0)
        add_prefix(&search, span_of_string(name->usual_prefix));
    return search;
}

/* A property is an attribute or a child of a description. */
static bool next_property(property_search *search, xml_node *property)
{
    while (!xml_next_attribute(&search->attributes, property)) {
        xml_tag tag;
        if (!xml_next_tag(&search->rest, &tag))
            return false;
        bool is_root = xml_is_named(tag.name, "RDF");
        if (search->in_description && tag.opens && !is_root)
            return xml_finish_element(&search->rest, &tag, property);
        search->in_description = !tag.closes && !is_root;
        search->attributes = tag.attributes;
    }
    return true;
}

static bool next_match(property_search *search, xml_node *property)
{
    while (next_property(search, property)) {
        for (size_t i = 0; i < search->prefix_count; i++) {
            span name = property->name;
            if (skip_prefix(&name, search->prefixes[i]) && skip_prefix(&name, TEXT(":")) &&
                starts_with(name, search->start))
                return true;
        }
    }
    return false;
}

static span value_of(span packet, const property_name *name)
{
    property_search search = begin_search(packet, name);
    xml_node property;
    return next_match(&search, &property) ? xml_trim(property.value) : (span){0};
}

static bool is_prefix_used(span packet, span prefix)
{
    for (size_t at = 0; at < packet.size; at++) {
        span rest = span_after(packet, at);
        if (skip_prefix(&rest, prefix) && starts_with(rest, TEXT(":")))
            return true;
    }
    return false;
}

/* Some viewers take the namespace alone for a sign of the attachment. */
static void erase_unused_declarations(span packet, const char *uri)
{
    span rest = packet;
    span attributes = {0};
    xml_node declaration;
    for (int i = 0; i < MAX_PREFIXES && next_declaration(&rest, &attributes, uri, &declaration);
         i++)
        if (!is_prefix_used(packet, declaration.name))
            memset(declaration.whole.data, ' ', declaration.whole.size);
}

/* Returns whether there were any. */
static bool erase(span packet, const property_name *names, size_t count)
{
    bool erased = false;
    for (size_t i = 0; i < count; i++) {
        property_search search = begin_search(packet, &names[i]);
        for (xml_node property; next_match(&search, &property); erased = true)
            memset(property.whole.data, ' ', property.whole.size);
    }
    for (size_t i = 0; i < count && erased; i++)
        erase_unused_declarations(packet, names[i].uri);
    return erased;
}

static int orientation_in(span value)
{
    return value.size == 1 ? valid_orientation(value.data[0] - (uint32_t)'0') : ORIENTATION_UNKNOWN;
}

int xmp_orientation(span packet)
{
    return orientation_in(value_of(packet, &orientation_name));
}

void xmp_mark_upright(span packet)
{
    property_search search = begin_search(packet, &orientation_name);
    for (xml_node property; next_match(&search, &property);) {
        span value = xml_trim(property.value);
        if (orientation_in(value) != ORIENTATION_UNKNOWN)
            value.data[0] = '0' + ORIENTATION_UPRIGHT;
    }
}

bool xmp_drop_thumbnails(span packet)
{
    return erase(packet, &thumbnails_name, 1);
}

void xmp_forget_inks(span packet)
{
    erase(packet, ink_names, COUNT_OF(ink_names));
}

bool xmp_forget_attachments(span packet)
{
    return erase(packet, attachment_names, COUNT_OF(attachment_names));
}

span xmp_extension_name(span packet)
{
    return value_of(packet, &extension_name);
}

void xmp_forget_extension(span packet)
{
    erase(packet, &extension_name, 1);
}
