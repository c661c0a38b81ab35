/**
 * What services and streams share to live beside a node.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.services.support;

import org.jspecify.annotations.NullMarked;
