import { version } from "../../package.json";

export const NAME_AND_VERSION = `webipm ${version}`;

/** The release whose executable the command stands in for. */
export const IPOPT_VERSION = "3.14.19";

/** Tools that call IPOPT demand its name first, and its version second. */
export const VERSION_LINE = `Ipopt ${IPOPT_VERSION} as implemented by ${NAME_AND_VERSION}`;
