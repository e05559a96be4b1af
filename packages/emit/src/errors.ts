/** A format cannot express a result. The message says why. */
export class Inexpressible extends Error {
  override readonly name = "Inexpressible";
}
