package io.github.isam4j.kafka;

import io.github.isam4j.IsamOptions;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.StreamsConfig.InternalConfig;
import org.jspecify.annotations.Nullable;

/**
 * What a store takes from the application's configuration.
 *
 * @param transactional whether writes stay out of the index until they are committed
 * @param restoresPosition whether changelog records carry the store's position
 */
record StoreSettings(
    IsamOptions options, boolean exactlyOnce, boolean transactional, boolean restoresPosition) {

  /** Small sorts let several stores load at once within the {@link HeapBudget}. */
  private static final IsamOptions DEFAULTS =
      IsamOptions.defaults()
          .withSortMemoryBytes(Math.min(8 << 20, HeapBudget.SORT_BUDGET_BYTES / 4));

  static StoreSettings of(Map<String, Object> configs) {
    return new StoreSettings(
        options(configs),
        StreamsConfig.EXACTLY_ONCE_V2.equals(
            configs.get(StreamsConfig.PROCESSING_GUARANTEE_CONFIG)),
        KafkaRelease.SINCE_4_4
            && InternalConfig.getBoolean(
                configs, StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG, false),
        InternalConfig.getBoolean(
            configs, InternalConfig.IQ_CONSISTENCY_OFFSET_VECTOR_ENABLED, false));
  }

  private static IsamOptions options(Map<String, Object> configs) {
    Object base = configs.getOrDefault(IsamStores.OPTIONS_CONFIG, DEFAULTS);
    if (!(base instanceof IsamOptions options)) {
      throw new ConfigException(IsamStores.OPTIONS_CONFIG, base, "Expected an IsamOptions object");
    }
    for (String name : configs.keySet()) {
      if (name.startsWith("isam4j.") && !name.equals(IsamStores.OPTIONS_CONFIG)) {
        options = amend(options, name, configs.get(name));
      }
    }
    return options;
  }

  private static IsamOptions amend(IsamOptions options, String name, @Nullable Object value) {
    if (value == null) {
      throw new ConfigException(name, null, "Expected a value");
    }
    try {
      return switch (name) {
        case IsamStores.PAGE_SIZE_CONFIG ->
            options.withPageSize((Integer) ConfigDef.parseType(name, value, ConfigDef.Type.INT));
        case IsamStores.PAGE_BUFFER_BYTES_CONFIG ->
            options.withPageBufferBytes(
                (Long) ConfigDef.parseType(name, value, ConfigDef.Type.LONG));
        case IsamStores.COMPRESSION_CONFIG ->
            options.withCompression(
                (Boolean) ConfigDef.parseType(name, value, ConfigDef.Type.BOOLEAN));
        default ->
            throw new ConfigException(
                "There is no setting %s. The store knows %s, %s, %s and %s."
                    .formatted(
                        name,
                        IsamStores.PAGE_SIZE_CONFIG,
                        IsamStores.PAGE_BUFFER_BYTES_CONFIG,
                        IsamStores.COMPRESSION_CONFIG,
                        IsamStores.OPTIONS_CONFIG));
      };
    } catch (IllegalArgumentException e) {
      throw new ConfigException(name, value, e.getMessage());
    }
  }
}
