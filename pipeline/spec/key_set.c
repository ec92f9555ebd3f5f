#include "pipeline/spec/key_set.h"

#include "pipeline/base/memory.h"

KeySet keys_of_kind(KeyKind kind)
{
    KeySet keys = 0;
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        keys |= key->kind <= kind ? key_set_of(key) : 0;
    return keys;
}

KeySet keys_differing(const Plan *first, const Plan *second)
{
    KeySet keys = 0;
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        keys |= key_differs(key, first, second) ? key_set_of(key) : 0;
    return keys;
}

KeySet keys_in_use(const Plan *plan)
{
    KeySet keys = 0;
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        keys |= key_applies(key, plan) && !key_is_as_if_absent(key, plan) ? key_set_of(key) : 0;
    return keys;
}

char *keys_text(KeySet keys, const Plan *plan)
{
    char *text = memory_printf("%s", "");
    for (const Key *key; (key = key_set_first(keys)) != NULL; keys ^= key_set_of(key))
        memory_append(&text, " %s=%s", key->name, key_get(key, plan).text);
    return text;
}

void keys_note_common(Table *table, KeySet varying, const Plan *plan)
{
    OWNED char *text = keys_text(keys_of_kind(KEYS_PHYSICS) & keys_in_use(plan) & ~varying, plan);
    table_note(table, "common:%s", text);
}
