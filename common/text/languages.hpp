#pragma once

#include <array>
#include <string_view>

// How languages are spelt, as far as it tells their code pages apart.
namespace railward {

/// Lists are parted by spaces. In them, ^ and $ stand for the ends of a word.
struct Language {
    std::string_view code_page;
    std::string_view dos_code_page;  ///< of Excel's "CSV (MS-DOS)"
    int handicap = 0;                ///< for being seldom met where Railward is used
    std::string_view letters;        ///< beyond ASCII
    std::string_view typical{};
    std::string_view foreign{};
};

// The hard pair is Latvian and Romanian: ā, ī and ž have the bytes of â, î and ț.
inline constexpr std::array languages{
    // German
    Language{"WINDOWS-1252", "CP850", 0, "äöüß", "sch", "^ß"},
    // Finnish and Swedish
    Language{"WINDOWS-1252", "CP850", 0, "äöå", "ää"},
    // Latvian
    Language{
        "WINDOWS-1257", "CP775", 0, "āčēģīķļņšūž",
        "k ij aj ej uj āj as$ is$ ts$ ns$ ls$ rs$ ms$ ds$ āz āv āt ād āb āc āp āl ās ž$ žk žs žr žm žn ^ž",
        "q w x y ch gh ea oa ii ou ua ēa ēo ēe āa āe āo āi$ āu$ īe$ ul$ ^īn ^īm eē aē žii žie$ žia$ oē eī ķ$ "
        "ģ$ ģs sķ nķ čm īi"},
    // Romanian. ISO 8859-16 has the letters of Windows-1250 at the same bytes, but with commas.
    Language{"WINDOWS-1250", "CP852", 0, "ăâîșț", "ân ând âm âi ^în ^îm ea oa ii ul$ ch gh ți ța țe nț",
             "k q w y ^â â$ âa âe âo âj aâ eâ uâ âs$ ij țk țs țr țm țn țv țg țl țd țb țz țp"
             " aî iî uî bî cî dî fî gî hî jî lî mî nî pî rî sî tî vî zî îg îj îv îb îd îz îc îp îs îr"},
    Language{"ISO-8859-16", "", 1, "ăâîșț", "", "k q w y ^â â$ bî cî dî gî lî mî nî rî sî tî vî zî"},
    // Lithuanian
    Language{"WINDOWS-1257", "", 3, "ąčęėįšųūž", "ė$ ų$ iš", "q w x"},
    // Estonian
    Language{"WINDOWS-1257", "", 3, "äöõüšž"},
    // Polish
    Language{"WINDOWS-1250", "", 3, "ąćęłńóśźż", "sz cz rz ów", "q v x"},
    // Czech and Slovak
    Language{"WINDOWS-1250", "", 3, "áäčďéěíĺľňóôřšťúůýž", "ř í$ ý$"},
    // Hungarian
    Language{"WINDOWS-1250", "", 3, "áéíóöőúüű", "sz gy"},
    // Croatian and Slovene
    Language{"WINDOWS-1250", "", 4, "čćđšž", "ić"},
    // French
    Language{"WINDOWS-1252", "", 3, "àâçéèêëîïôœùû", "é$ ée ère ço ça eau", "k ^è çe çi"},
    // Spanish, Portuguese and Italian
    Language{"WINDOWS-1252", "", 3, "àáâãçèéêìíñòóôõùúü", "ão ón$ ía", "k"},
    // Danish and Norwegian
    Language{"WINDOWS-1252", "", 3, "æøåé"},
    // Turkish
    Language{"WINDOWS-1254", "", 4, "çğıİöşü", "", "q w x"},
    // Russian and Ukrainian, whose words hold no ASCII letter
    Language{"WINDOWS-1251", "CP866", 1, "абвгдеёжзийклмнопрстуфхцчшщъыьэюяєії", "",
             "a b c d e f g h i j k l m n o p q r s t u v w x y z ^ъ ^ы ^ь"},
};

}  // namespace railward
