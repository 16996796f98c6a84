// Amounts, which the API gives in a currency's smallest unit.

/** Stripe's list, which differs from the one that Intl knows. */
const WITHOUT_CENTS = "bif clp djf gnf jpy kmf krw mga pyg rwf ugx vnd vuv xaf xof xpf".split(" ");

export function formatMoney(smallestUnits: number, currency: string, locale?: string) {
  const amount = WITHOUT_CENTS.includes(currency) ? smallestUnits : smallestUnits / 100;
  const minimumFractionDigits = Number.isInteger(amount) ? 0 : 2;
  return amount.toLocaleString(locale, { style: "currency", currency, minimumFractionDigits });
}
