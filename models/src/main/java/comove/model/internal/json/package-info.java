/** JSON objects, read and written exactly. */
package comove.model.internal.json;
