package io.github.isam4j.engine;

import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.format.Ownership;
import io.github.isam4j.overflow.Appender;
import io.github.isam4j.view.GenerationOpener;
import io.github.isam4j.view.Generations;
import io.github.isam4j.view.StoredManifest;
import org.jspecify.annotations.Nullable;

/**
 * An index, open at its last whole commit. Only a writer owns its container.
 *
 * @param stored the manifest as it is stored, which may be of format 1
 */
record Opened(
    IndexContainer container,
    @Nullable Ownership ownership,
    StoredManifest stored,
    GenerationOpener opener,
    Generations generations,
    @Nullable Appender appender) {}
