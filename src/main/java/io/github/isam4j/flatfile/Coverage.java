package io.github.isam4j.flatfile;

import io.github.isam4j.flatfile.scan.Place;
import org.jspecify.annotations.Nullable;

/**
 * Which of a file's records the indexes hold.
 *
 * @param last where to read on after an append: the last record, which the append may continue
 * @param endBytes where the records end. A footer or an unfinished record may follow.
 * @param skipped the malformed records
 * @param waiting the unfinished record
 */
record Coverage(
    Place last, long endBytes, long rowCount, @Nullable Flaw skipped, @Nullable Flaw waiting) {}
