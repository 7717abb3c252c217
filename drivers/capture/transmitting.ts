/** Many SDRs can transmit, and their tools differ from receiving by one letter. */
import { basename } from "node:path";

const TRANSMITTERS =
  /^(tx_\w+|txrx_\w+|uhd_siggen\w*|osmocom_siggen\w*|iio_writedev|iio_rwdev|fl2k_\w+|rpitx|sendiq|hackrf_transmit)(\.\w+)?$/i;
/** -t sends a file, -c a carrier, and -x sets their gain. Flags that take no value may come first, as in -Bt. */
const HACKRF_FLAG = /^-[HwFRBh]*[tcx]/;
const ANY_FLAG = /^(--?(tx|transmit)([-_=].*)?|tx)$/i;

/** The word in a command that would transmit. Words inside an argument count, since a wrapper may split it. */
export function transmitWord(command: readonly string[]): string | undefined {
  const words = command.flatMap((argument) => argument.split(/[\s;&|"'`()]+/));
  const hackrfAt = words.findIndex((word) => /^hackrf_transfer/i.test(basename(word)));
  return words.find(
    (word, i) =>
      TRANSMITTERS.test(basename(word)) ||
      ANY_FLAG.test(word) ||
      (hackrfAt >= 0 && i > hackrfAt && HACKRF_FLAG.test(word)),
  );
}
