// The test problems that the figures are of, by their names in the folder ampl_models of
// https://github.com/cvanaret/Uno.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";

const words = (text: string): string[] => text.trim().split(/\s+/);

export const PROBLEMS = {
  small: words(`
    aircrfta aircrftb airport aljazzaf allinit allinitc alsotame argauss arglina arglinb arglinc argtrig
    avgasa avgasb avion2 bard batch beale biggs3 biggs6 biggsc4 box3 bqpgabim brkmcc brownal bt10 bt12 bt13
    bt5 bt6 bt7 bt8 byrdsphr cantilvr catena cb3 chaconn1 chaconn2 chnrosnb cliff congigmz coolhans csfi1
    deconvc deconvu degenlpb demymalo denschna denschnb denschnc denschne denschnf dipigri discs dixchlnv
    dixon3dq eigencco engval2 errinros expfit extrasim extrosnb fletchcr genhs28 genhumps goffin gulf
    haldmads harkerp2 hart6 hatflda hatfldc hatfldd helix hilberta hilbertb himmelba himmelbd himmelbe
    himmelbf himmelbg himmelbh himmelp2 himmelp5 himmelp6 hong hs001 hs002 hs003 hs004 hs005 hs006 hs007
    hs008 hs009 hs010 hs011 hs012 hs013 hs014 hs015 hs016 hs017 hs018 hs019 hs020 hs021 hs022 hs023 hs024
    hs025 hs026 hs027 hs028 hs029 hs030 hs031 hs032 hs033 hs034 hs035 hs036 hs037 hs038 hs039 hs040 hs041
    hs042 hs043 hs044 hs045 hs046 hs047 hs048 hs049 hs050 hs051 hs052 hs053 hs054 hs055 hs056 hs057 hs059
    hs060 hs061 hs062 hs063 hs064 hs065 hs066 hs070 hs071 hs072 hs073 hs074 hs075 hs076 hs077 hs078 hs079
    hs080 hs081 hs083 hs084 hs086 hs088 hs089 hs090 hs091 hs092 hs093 hs095 hs096 hs097 hs098 hs099 hs100
    hs100lnp hs100mod hs101 hs102 hs103 hs104 hs105 hs106 hs107 hs108 hs109 hs110 hs111 hs112 hs113 hs116
    hs117 hs118 hs119 hs21mod hs268 hs35mod hs3mod hs44new hubfit hypcir integreq jensmp kiwcresc lewispol
    linspanh loghairy logros lootsma lotschd makela1 makela2 makela4 mancino matrix2 maxlika mconcon mexhat
    meyer3 mifflin1 mifflin2 minsurf optmass osbornea osborneb oslbqp palmer1 palmer1a palmer1e palmer2a
    palmer2b palmer2c palmer2e palmer3b palmer3c palmer4 palmer4a palmer4c palmer4e palmer5b palmer5c
    palmer5d palmer6c palmer7a palmer7c palmer7e palmer8a pfit1 pfit1ls pfit2 pfit2ls pfit3 pfit3ls pfit4
    pfit4ls polak1 polak4 polak6 portfl2 portfl6 powellbs powellsq pspdoc recipe res rk23 robot rosenbr
    rosenmmx s365mod sim2bqp simpllpa simpllpb sisser snake supersim tame try-b vanderm4 vardim watson weeds
    womflet zangwil2 zangwil3 zecevic2 zecevic4`),
  large: words(`
    blockqp1 catenary cbratu2d clnlbeam gouldqp2 optcdeg2 orthrdm2 semicon2 steenbra`),
};

export type Size = keyof typeof PROBLEMS;

/** Solves, each under one `mu_strategy`, that take every branch between them. */
export const TRACED = words(`
  himmelbd.monotone himmelbh.monotone himmelp5.adaptive hs006.monotone hs009.monotone hs012.adaptive
  hs023.adaptive hs053.adaptive hs071.adaptive hs071.monotone hs100.adaptive hs100.monotone hs101.monotone
  hypcir.monotone linspanh.adaptive logros.monotone matrix2.adaptive polak6.monotone powellsq.monotone
  s365mod.adaptive tame.adaptive tame.monotone vanderm4.adaptive`);

/** The folder of the problems, given that or the checkout that holds it, from where the user ran npm. */
export function problemsIn(checkout: string): string | undefined {
  const root = resolve(process.env.INIT_CWD ?? ".", checkout);
  const holdsOne = (folder: string): boolean =>
    Object.values(PROBLEMS).some(([name]) => existsSync(join(folder, `${name}.nl`)));
  return [join(root, "ampl_models"), root].find(holdsOne);
}
