import { create } from "zustand";
import { usePlayground } from "./store.ts";

const useValues = create<Readonly<Record<string, unknown>>>(() => ({}));
usePlayground.subscribe((state, previous) => {
  if (state.subject !== previous.subject) useValues.setState({}, true);
});

/** A view's state that outlasts the view, as when another tab is chosen, until another model is solved. */
export function useKept<Value>(name: string, initial: Value): [Value, (value: Value) => void] {
  const value = useValues((values) => values[name] as Value | undefined);
  return [value ?? initial, (next) => useValues.setState({ [name]: next })];
}
