/**
 * Key-value, window and session stores for Kafka Streams, kept in isam4j indexes.
 *
 * <p>{@link io.github.isam4j.kafka.IsamDslStoreSuppliers} switches a whole topology with one
 * setting, and {@link io.github.isam4j.kafka.IsamStores} supplies single stores. This package uses
 * only isam4j's public API.
 */
@NullMarked
package io.github.isam4j.kafka;

import org.jspecify.annotations.NullMarked;
