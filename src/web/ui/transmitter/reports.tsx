import type { VNode } from "preact";
import type { TransmitterStatus } from "../../api/contract.js";
import { urlOf } from "../data/api.js";
import { Field, Panel, textOf } from "../parts/layout.js";

/** Each opens as a page of its own, to print. A proof needs a fresh sweep. */
export function Reports({ status: { id: transmitter, verdict } }: { status: TransmitterStatus }): VNode {
  const proof = verdict && (
    <a class="button" target="_blank" href={urlOf("GET transmitters/:transmitter/proof", { transmitter })}>
      Proof of performance
    </a>
  );
  // Opened by script, since the content security policy need not allow forms to navigate.
  const openReport = (form: FormData, asCsv: boolean): void => {
    const [from, to] = ["from", "to"].map((name) => textOf(form, name) || undefined);
    open(urlOf(asCsv ? "GET report.csv" : "GET report", { query: { transmitter, from, to } }));
  };
  return (
    <Panel title="Reports" tools={proof}>
      <form
        class="tools period"
        onSubmit={(event) => {
          event.preventDefault();
          openReport(new FormData(event.currentTarget), event.submitter?.getAttribute("name") === "csv");
        }}
      >
        <Field label="First day">
          <input name="from" type="date" />
        </Field>
        <Field label="Last day">
          <input name="to" type="date" />
        </Field>
        <button>Open the report</button>
        <button name="csv">Save as CSV</button>
        <span class="fine-print">With no days given, it is of last month, or for a new site, of its days so far.</span>
      </form>
    </Panel>
  );
}
