// Errors in the shape that Stripe sends them.

export class StripeError extends Error {
  /**
   * @param {number} status
   * @param {string} message
   * @param {{type?: string, code?: string, param?: string, decline_code?: string}} [details]
   */
  constructor(status, message, details) {
    super(message);
    this.status = status;
    this.body = { error: { type: "invalid_request_error", message, ...details } };
  }
}

export const invalid = (message, param, code) => new StripeError(400, message, { param, code });

/** An id in the path is a 404; an id in the parameter `param` is a 400. */
export const missing = (kind, id, param) =>
  new StripeError(param ? 400 : 404, `No such ${kind}: '${id}'`, {
    code: "resource_missing",
    param: param ?? "id",
  });

export const declined = () =>
  new StripeError(402, "Your card was declined.", {
    type: "card_error",
    code: "card_declined",
    decline_code: "generic_decline",
  });
