// Connects the page's picks to this visit.

export default async function ({ data, setTriggerValue }) {
  const { connect } = await import(`${location.origin}${data.assets}/picks.js`);
  connect((picks) => setTriggerValue("picks", picks), data.answered);
  import(`${location.origin}${data.assets}/half_typed.js`);
  if (!data.hasBoard) document.getElementById("first")?.remove();
}
