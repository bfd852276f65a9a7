#include "open_options.h"

#include <algorithm>
#include <cpl_minixml.h>
#include <cpl_string.h>
#include <map>
#include <trackaxis/trackaxis.h>

CPLJSONObject describe(const char *algorithm)
{
    char *text = ta_describe(algorithm, TA_FORMAT_JSON);
    CPLJSONDocument document;
    document.LoadMemory(text ? text : "{}");
    ta_free(text);
    return document.GetRoot();
}

namespace
{

/* By the option's name, then by its help: the algorithms in which it means that. */
using Meanings = std::map<std::string, std::map<std::string, std::string>>;

std::string open_option_name(const std::string &option)
{
    std::string name = CPLString(option).toupper();
    std::replace(name.begin(), name.end(), '-', '_');
    return name;
}

void add_meaning(Meanings &meanings, const std::string &option, const std::string &help,
                 const std::string &algorithm)
{
    std::string &algorithms = meanings[open_option_name(option)][help];
    algorithms += (algorithms.empty() ? "" : ", ") + algorithm;
}

std::string help_of(const CPLJSONObject &option)
{
    std::string help = option.GetString("help"), choices;
    for (const auto &choice : option.GetArray("choices"))
        choices += (choices.empty() ? " One of: " : ", ") + choice.ToString();
    help += choices.empty() ? "" : choices + ".";
    for (const auto &detail :
         {std::make_pair("unit", " Unit: "), std::make_pair("default", " Default: ")})
        if (!option.GetString(detail.first).empty())
            help += detail.second + option.GetString(detail.first) + ".";
    return help;
}

Meanings all_meanings()
{
    Meanings meanings;
    for (const auto &algorithm : describe(nullptr).GetArray("algorithms")) {
        const std::string name = algorithm.GetString("name");
        const CPLJSONArray inputs = algorithm.GetArray("inputs");
        if (algorithm.GetString("output") != "layers")
            continue;
        if (inputs.Size() > 1)
            add_meaning(meanings, inputs[1].GetString("name"), "The second input.", name);
        for (const auto &option : algorithm.GetArray("options"))
            if (option.GetString("name") != "format")
                add_meaning(meanings, option.GetString("name"), help_of(option), name);
    }
    return meanings;
}

} // namespace

bool has_option(const CPLJSONObject &algorithm, const std::string &name)
{
    const std::string wanted = open_option_name(name);
    for (const auto &option : algorithm.GetArray("options"))
        if (open_option_name(option.GetString("name")) == wanted)
            return wanted != "FORMAT";
    return false;
}

/* All are strings: the library checks them, and one name may differ in type between algorithms. */
std::string open_option_list()
{
    const CPLXMLTreeCloser list(CPLCreateXMLNode(nullptr, CXT_Element, "OpenOptionList"));
    for (const auto &option : all_meanings()) {
        std::string description;
        for (const auto &meaning : option.second)
            description +=
                (description.empty() ? "[" : " [") + meaning.second + "] " + meaning.first;
        CPLXMLNode *node = CPLCreateXMLNode(list.get(), CXT_Element, "Option");
        CPLAddXMLAttributeAndValue(node, "name", option.first.c_str());
        CPLAddXMLAttributeAndValue(node, "type", "string");
        CPLAddXMLAttributeAndValue(node, "description", description.c_str());
    }
    char *xml = CPLSerializeXMLTree(list.get());
    std::string text = xml ? xml : "";
    CPLFree(xml);
    return text;
}
