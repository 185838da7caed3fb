package io.github.isam4j.compression;

import io.github.isam4j.support.Cache;

/**
 * How much heap compression may use while it writes, and how large a dictionary may become.
 *
 * @param batchBytes so many bytes of entries are looked at before their dictionary is chosen
 */
public record CompressionBudget(long batchBytes, int maxTokens) {
  private static final long MIN_BATCH_BYTES = 64 << 10;
  private static final long MAX_BATCH_BYTES = 32 << 20;
  private static final int MIN_TOKENS = 2048;

  /** So many of the largest dictionaries fit into the cache. */
  private static final int DICTIONARIES_PER_CACHE = 16;

  /** For a backup or a salvage, whose index will be opened with budgets that are not known. */
  public static final CompressionBudget DEFAULT =
      of(Runtime.getRuntime().maxMemory() / 8, Cache.SHARED.budgetBytes());

  public static CompressionBudget of(long sortBudgetBytes, long cacheBudgetBytes) {
    long tokens = cacheBudgetBytes / DICTIONARIES_PER_CACHE / Dictionary.HEAP_BYTES_PER_TOKEN;
    return new CompressionBudget(
        Math.max(MIN_BATCH_BYTES, Math.min(MAX_BATCH_BYTES, sortBudgetBytes / 4)),
        (int) Math.max(MIN_TOKENS, Math.min(Dictionary.MAX_TOKENS, tokens)));
  }
}
