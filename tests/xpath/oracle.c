/* Answers XPath queries with libxml2. Each line of the input is a document, which starts with "<", or the number
 * of a context node, a space and a query. Nodes are numbered in document order from the root. Each query gets one
 * line: "nodes" and their numbers, "text" and its bytes in hex, "number", "boolean" or "error". */
#define _POSIX_C_SOURCE 200809L

#include <libxml/parser.h>
#include <libxml/xpath.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_NODES = 1 << 20 };

static xmlNodePtr nodes[MOST_NODES];
static size_t count;

static void number(xmlNodePtr node) {
    if (count == MOST_NODES) exit(1);
    node->_private = (void *)(uintptr_t)count;
    nodes[count++] = node;
    if (node->type == XML_ELEMENT_NODE)
        for (xmlAttrPtr attribute = node->properties; attribute; attribute = attribute->next)
            number((xmlNodePtr)attribute);
    if (node->type == XML_ELEMENT_NODE || node->type == XML_DOCUMENT_NODE)
        for (xmlNodePtr child = node->children; child; child = child->next)
            if (child->type != XML_DTD_NODE) number(child);
}

static void print(xmlXPathObjectPtr answer) {
    if (!answer) {
        printf("error");
    } else if (answer->type == XPATH_NODESET) {
        printf("nodes");
        for (int i = 0; answer->nodesetval && i < answer->nodesetval->nodeNr; i++)
            printf(" %lu", (unsigned long)(uintptr_t)answer->nodesetval->nodeTab[i]->_private);
    } else if (answer->type == XPATH_STRING) {
        printf("text");
        for (const xmlChar *byte = answer->stringval; *byte; byte++) printf(" %x", *byte);
    } else if (answer->type == XPATH_NUMBER) {
        printf("number %.17g", answer->floatval);
    } else {
        printf("boolean %d", answer->boolval);
    }
    printf("\n");
}

int main(void) {
    xmlDocPtr document = NULL;
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length; (length = getline(&line, &capacity, stdin)) > 0;) {
        if (line[0] == '<') {
            xmlFreeDoc(document);
            document = xmlReadMemory(line, (int)length, NULL, "UTF-8", XML_PARSE_NOCDATA | XML_PARSE_NOENT);
            if (!document) return 1;
            count = 0;
            number((xmlNodePtr)document);
            continue;
        }
        char *query;
        xmlXPathContextPtr context = xmlXPathNewContext(document);
        context->node = nodes[strtoul(line, &query, 10)];
        context->proximityPosition = context->contextSize = 1;
        xmlXPathObjectPtr answer = xmlXPathEval((const xmlChar *)query, context);
        print(answer);
        xmlXPathFreeObject(answer);
        xmlXPathFreeContext(context);
    }
    xmlFreeDoc(document);
    free(line);
    return 0;
}
