#include "pipeline/runfile/seal.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define TITLE "wormcorr run file (HDF5)\n"
#define HDF5_SIGNATURE "\211HDF\r\n\032\n"

typedef struct {
    uint32_t table[256];
    uint32_t crc;
    uint64_t length;
} Cksum;

/* Starts a checksum, and tabulates the CRC of each byte for the polynomial of POSIX cksum. */
static void cksum_start(Cksum *sum)
{
    *sum = (Cksum){0};
    for (uint32_t power = 1, term = 0x04c11db7; power < 256; power *= 2) {
        for (uint32_t lower = 0; lower < power; lower++)
            sum->table[power + lower] = term ^ sum->table[lower];
        term = term << 1 ^ (term >> 31) * 0x04c11db7;
    }
}

static uint32_t cksum_step(const Cksum *sum, uint32_t crc, uint8_t byte)
{
    return crc << 8 ^ sum->table[crc >> 24 ^ byte];
}

static void cksum_add(Cksum *sum, const char *bytes, size_t count)
{
    uint32_t crc = sum->crc;
    for (size_t i = 0; i < count; i++)
        crc = cksum_step(sum, crc, (uint8_t)bytes[i]);
    sum->crc = crc;
    sum->length += count;
}

static void format_seal(char seal[SEAL_BYTES], int64_t version, const Cksum *sum)
{
    uint32_t crc = sum->crc;
    for (uint64_t rest = sum->length; rest > 0; rest >>= 8)
        crc = cksum_step(sum, crc, (uint8_t)rest);
    memset(seal, 0, SEAL_BYTES);
    snprintf(seal, SEAL_BYTES, TITLE "format %" PRId64 "\ncksum %" PRIu32 " %" PRIu64 "\n", version,
             ~crc, sum->length);
}

void seal_apply(char *bytes, size_t size, int32_t version)
{
    Cksum sum;
    cksum_start(&sum);
    cksum_add(&sum, bytes + SEAL_BYTES, size - SEAL_BYTES);
    format_seal(bytes, version, &sum);
}

/* The first bytes of a file, padded with zeros: the seal, and HDF5's signature after the seal. */
typedef struct {
    char text[SEAL_BYTES + sizeof HDF5_SIGNATURE];
    size_t length;
} Preamble;

static Preamble read_preamble(FILE *file)
{
    Preamble preamble = {0};
    preamble.length = fread(preamble.text, 1, sizeof preamble.text - 1, file);
    return preamble;
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* Whether the file is meant as a run file. Either the seal's title or its cksum line is enough, so
 * that a file with one of them damaged is reported as damaged, and not as foreign. */
static bool has_seal(const Preamble *preamble)
{
    return starts_with(preamble->text, TITLE) ||
           (preamble->length > 0 && preamble->length < strlen(TITLE) &&
            memcmp(preamble->text, TITLE, preamble->length) == 0) ||
           (starts_with(preamble->text + SEAL_BYTES, HDF5_SIGNATURE) &&
            memmem(preamble->text, SEAL_BYTES, "\ncksum ", strlen("\ncksum ")) != NULL);
}

static bool is_hdf5(const Preamble *preamble)
{
    return starts_with(preamble->text, HDF5_SIGNATURE) ||
           starts_with(preamble->text + SEAL_BYTES, HDF5_SIGNATURE);
}

bool seal_recognize(const char *path)
{
    struct stat info;
    FILE *file = stat(path, &info) == 0 && S_ISREG(info.st_mode) ? fopen(path, "rb") : NULL;
    if (file == NULL)
        return false;
    const Preamble preamble = read_preamble(file);
    fclose(file);
    return has_seal(&preamble);
}

/* The last number on the seal's line that starts with `label`, or 0 if there is no such line. */
static int64_t stated_number(const Preamble *preamble, const char *label)
{
    const char *line = strstr(preamble->text, label);
    if (line == NULL)
        return 0;
    return strtoll(memrchr(line, ' ', strcspn(line + 1, "\n") + 1), NULL, 10);
}

static Outcome verify_file(FILE *file, const char *path, int32_t latest)
{
    const Preamble preamble = read_preamble(file);
    if (ferror(file))
        return failure("%s: cannot read: %s", path, strerror(errno));
    if (!has_seal(&preamble))
        return bad_input("%s: not a run file: %s", path,
                         preamble.length == 0 ? "it is empty"
                         : is_hdf5(&preamble) ? "it is HDF5, but worm-sim did not write it"
                                              : "it is not HDF5");
    const int64_t version = stated_number(&preamble, "\nformat ");
    if (version > latest)
        return bad_input("%s: format version %" PRId64 " needs a later release of wormcorr; this "
                         "one reads up to version %d",
                         path, version, latest);
    if (preamble.length <= SEAL_BYTES)
        return bad_input("%s: truncated: only %zu bytes are left", path, preamble.length);

    Cksum sum;
    cksum_start(&sum);
    cksum_add(&sum, preamble.text + SEAL_BYTES, preamble.length - SEAL_BYTES);
    char buffer[1 << 16];
    while (!feof(file) && !ferror(file))
        cksum_add(&sum, buffer, fread(buffer, 1, sizeof buffer, file));
    if (ferror(file))
        return failure("%s: cannot read: %s", path, strerror(errno));

    const int64_t length = stated_number(&preamble, "\ncksum ");
    if (length > (int64_t)sum.length)
        return bad_input("%s: truncated: the last %" PRId64 " bytes are missing", path,
                         length - (int64_t)sum.length);
    format_seal(buffer, version, &sum);
    if (version < 1 || memcmp(buffer, preamble.text, SEAL_BYTES) != 0)
        return bad_input("%s: damaged, or changed by another program: its checksum is wrong", path);
    return DONE;
}

Outcome seal_verify(const char *path, int32_t latest)
{
    struct stat info;
    if (stat(path, &info) == 0 && !S_ISREG(info.st_mode))
        return bad_input("%s: not a run file: it is not a regular file", path);
    FILE *file = fopen(path, "rb");
    if (file == NULL)
        return bad_input("%s: cannot open: %s", path, strerror(errno));
    const Outcome outcome = verify_file(file, path, latest);
    fclose(file);
    return outcome;
}
