#include "io/alignment/ifc/ifc_model.h"

int ifc_add(IfcModel *model, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format(model->text, "#%d=", ++model->count);
    text_format_list(model->text, format, arguments);
    text_add(model->text, ";\n");
    va_end(arguments);
    return model->count;
}

int ifc_add_rooted(IfcModel *model, const char *type, const char *name, const char *format, ...)
{
    static const char DIGITS[] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
    char id[23] = {0};
    for (int i = 0; i < 22; i++)
        id[i] = DIGITS[(int)random_uniform(&model->random, 0, i ? 64 : 4) % 64];
    text_format(model->text, "#%d=%s('%s',$,", ++model->count, type, id);
    if (name)
        step_add_text(model->text, name);
    text_add(model->text, name ? "," : "$,");
    va_list arguments;
    va_start(arguments, format);
    text_format_list(model->text, format, arguments);
    va_end(arguments);
    text_add(model->text, ");\n");
    return model->count;
}

int ifc_add_point(IfcModel *model, Vec on_map)
{
    Vec at = vec_sub(on_map, model->origin);
    return ifc_add(model, "IFCCARTESIANPOINT((%s,%s))", REAL(at.east), REAL(at.north));
}

void ifc_list(Text *list, int entity)
{
    text_format(list, "%s#%d", list->length ? "," : "", entity);
}
